-- The doubts about some items' lines to buy. OFFSET makes the plan a look-up by key.
SELECT alert.id AS alert_id, alert.item_id, alert.order_quantity, alert.inventory_position, plan.*,
    EXISTS (
        SELECT FROM planner.stock_figures WHERE item_id = ANY (members) AND day > check_day
    ) AS counted_since
FROM planner.alerts AS alert
CROSS JOIN LATERAL (
    SELECT check_kind, check_reason, check_day, reorder_point, min_order_quantity, pack_size, settings,
        item_id || joined_item_ids AS members
    FROM planner.item_plans WHERE run_id = %(run_id)s AND item_id = alert.item_id OFFSET 0
) AS plan
WHERE alert.item_id = ANY (%(item_ids)s::integer[])
    AND kind = 'buy' AND state <> 'resolved' AND check_reason IS NOT NULL
