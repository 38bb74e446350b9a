-- Settle the currency of an order that has no prices yet: its supplier's, else that of all its prices.
WITH settled AS (
    UPDATE planner.purchase_orders AS orders
    SET currency = CASE WHEN terms.currency IS NULL THEN %(of_its_prices)s
        ELSE nullif(terms.currency, planner.own_currency()) END
    FROM planner.suppliers LEFT JOIN planner.supplier_terms AS terms ON terms.supplier_id = suppliers.id
    WHERE orders.id = %(order_id)s AND suppliers.id = orders.supplier_id
        AND NOT EXISTS (SELECT FROM planner.line_terms WHERE order_id = orders.id)
    RETURNING orders.currency
)
SELECT currency, CASE WHEN currency IS NULL THEN 1 ELSE rate END AS rate
FROM (
    SELECT coalesce((TABLE settled), currency) FROM planner.purchase_orders WHERE id = %(order_id)s
) AS own (currency)
LEFT JOIN planner.rates USING (currency)
