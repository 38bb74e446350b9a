-- The order with an id, or those with a number. The minimum value is in the order's own currency.
SELECT orders.id, po, supplier, location AS from_location, email, ordered_on, recorded_by, orders.currency,
    orders.supplier_id,
    CASE WHEN orders.currency IS NOT DISTINCT FROM theirs.currency THEN min_order_value
        ELSE min_order_value * theirs.rate / CASE WHEN orders.currency IS NULL THEN 1 ELSE rates.rate END
    END AS min_order_value,
    EXISTS (SELECT FROM planner.order_parts WHERE order_id = orders.id OFFSET 0) AS has_lines
FROM planner.purchase_orders AS orders
LEFT JOIN planner.suppliers ON suppliers.id = orders.supplier_id
LEFT JOIN planner.locations ON locations.id = orders.from_location_id
LEFT JOIN planner.supplier_terms USING (supplier_id)
LEFT JOIN planner.supplier_currencies AS theirs USING (supplier_id)
LEFT JOIN planner.rates ON rates.currency = orders.currency
WHERE (orders.id = %(id)s::integer OR orders.key = planner.code_key(%(po)s::text))
    AND (%(source)s::text IS NULL OR planner.code_key(%(source)s) = coalesce(suppliers.key, locations.key, ''))
ORDER BY orders.id
