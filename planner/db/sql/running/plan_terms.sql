-- A minimum value is in the supplier's currency, and a plan in the company's.
SELECT supplier_id, order_days, min_order_value * rate AS min_order_value,
    CASE WHEN rate IS NULL AND min_order_value > 0 THEN own.currency END AS unrated_currency, payment_days
FROM planner.supplier_terms JOIN planner.supplier_currencies AS own USING (supplier_id)
ORDER BY supplier_id
