-- The SKUs of a transfer of which more has been sent than its source had free, since that was last worked out.
WITH sent AS MATERIALIZED (
    SELECT sku_id, order_id, recorded_at, quantity
    FROM planner.purchase_orders AS orders
    JOIN planner.line_terms AS terms ON order_id = orders.id
    JOIN planner.items ON items.id = terms.item_id
    CROSS JOIN LATERAL (
        SELECT sum(quantity) AS quantity FROM planner.lead_time_receipts
        WHERE item_id = terms.item_id AND planner.code_key(po) = orders.key OFFSET 0
    ) AS line
    WHERE recorded_at > (SELECT started_at FROM planner.run_log WHERE id = %(run_id)s)
        AND from_location_id = (SELECT from_location_id FROM planner.purchase_orders WHERE id = %(order_id)s)
),
sources AS MATERIALIZED (
    SELECT sku_id, revised_at, greatest(stock.on_hand - stock.reserved, 0) AS free
    FROM planner.items CROSS JOIN LATERAL (
        SELECT revised_at, on_hand, reserved FROM planner.revised_plans WHERE item_id = items.id
        UNION ALL
        SELECT coalesce(replanned_at, '-infinity'), on_hand, reserved
        FROM planner.item_plans WHERE run_id = %(run_id)s AND item_id = items.id
        UNION ALL
        SELECT coalesce(replanned_at, '-infinity'), on_hand, reserved
        FROM planner.inactive_stock WHERE run_id = %(run_id)s AND item_id = items.id
        ORDER BY 1 DESC LIMIT 1
    ) AS stock
    WHERE sku_id IN (SELECT sku_id FROM sent WHERE order_id = %(order_id)s)
        AND location_id = (SELECT from_location_id FROM planner.purchase_orders WHERE id = %(order_id)s)
)
SELECT (SELECT sku FROM planner.skus WHERE id = sku_id) AS sku, sum(quantity) AS sent, max(free) AS free
FROM (
    -- A window and not a join, which the statistics of lines that are this new would make a nested loop.
    SELECT sku_id, quantity, recorded_at, max(revised_at) OVER its AS revised_at, max(free) OVER its AS free
    FROM (
        SELECT sku_id, quantity, recorded_at, NULL AS revised_at, NULL AS free FROM sent
        UNION ALL SELECT sku_id, NULL, NULL, revised_at, free FROM sources
    ) AS both_kinds
    WINDOW its AS (PARTITION BY sku_id)
) AS lines
WHERE recorded_at > revised_at
GROUP BY sku_id HAVING sum(quantity) > max(free) + 1e-6
ORDER BY 1
