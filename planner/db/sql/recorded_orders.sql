SELECT orders.id, po, supplier, location AS from_location, email, ordered_on, recorded_by, orders.currency,
    CASE WHEN orders.currency IS NOT DISTINCT FROM theirs.currency THEN min_order_value
        ELSE min_order_value * theirs.rate / CASE WHEN orders.currency IS NULL THEN 1 ELSE rates.rate END
    END AS min_order_value,
    (SELECT count(*) FROM planner.recorded_lines WHERE order_id = orders.id) AS lines
FROM planner.recorded_orders AS orders
LEFT JOIN planner.suppliers ON suppliers.id = orders.supplier_id
LEFT JOIN planner.locations ON locations.id = orders.from_location_id
LEFT JOIN planner.supplier_terms USING (supplier_id)
LEFT JOIN planner.supplier_currencies AS theirs USING (supplier_id)
LEFT JOIN planner.rates ON rates.currency = orders.currency
WHERE (%(id)s::bigint IS NULL OR orders.id = %(id)s)
    AND (%(po)s::text IS NULL OR orders.key = planner.code_key(%(po)s))
    AND (%(before)s::bigint IS NULL OR orders.id < %(before)s)
ORDER BY orders.id DESC LIMIT %(most)s
