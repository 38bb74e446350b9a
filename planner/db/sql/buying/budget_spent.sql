-- The lines of purchase orders that were recorded since a moment, less what has been cancelled.
SELECT order_id, po, supplier, item_id, quantity, unit_cost
FROM planner.purchase_orders AS orders
LEFT JOIN planner.suppliers ON suppliers.id = supplier_id
CROSS JOIN LATERAL (
    SELECT order_id, item_id, round((ordered_quantity - cancelled_quantity)::numeric, 9)::double precision AS quantity,
        unit_cost, location
    FROM planner.priced_lines
    WHERE order_id = orders.id AND recorded_at >= %(since)s AND state <> 'cancelled' OFFSET 0
) AS line
WHERE orders.id IN (SELECT order_id FROM planner.line_terms WHERE recorded_at >= %(since)s)
    AND from_location_id IS NULL AND (%(location)s::text IS NULL OR location = %(location)s)
ORDER BY order_id
