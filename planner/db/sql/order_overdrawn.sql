-- The SKUs of a transfer of which more has been sent since the run than its source had free.
SELECT sku, sent, greatest(on_hand - reserved, 0) AS free
FROM (
    SELECT sku_id, from_location_id AS location_id, sum(quantity) AS sent
    FROM planner.recorded_lines
    JOIN planner.recorded_orders AS orders ON orders.id = order_id
    JOIN planner.items ON items.id = item_id
    WHERE recorded_at > (SELECT started_at FROM planner.run_log WHERE id = %(run_id)s)
        AND from_location_id IS NOT NULL
    GROUP BY 1, 2 HAVING bool_or(order_id = %(order_id)s)
) AS lines
JOIN planner.items USING (sku_id, location_id)
JOIN planner.skus ON skus.id = sku_id
CROSS JOIN LATERAL (
    SELECT on_hand, reserved FROM planner.item_plans WHERE run_id = %(run_id)s AND item_id = items.id
    UNION
    SELECT on_hand, reserved FROM planner.inactive_stock WHERE run_id = %(run_id)s AND item_id = items.id
) AS source
WHERE sent > greatest(on_hand - reserved, 0) + 1e-6
ORDER BY skus.key
