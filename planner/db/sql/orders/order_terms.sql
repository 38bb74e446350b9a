-- For lines that are to be added to an order: each item's plan.
WITH on_it AS MATERIALIZED (
    -- Of any supplier, since a file replaces a line by its number and item alone.
    SELECT item_id FROM planner.purchase_orders AS same
    CROSS JOIN LATERAL (
        SELECT item_id FROM planner.order_parts WHERE order_id = same.id AND state <> 'cancelled' OFFSET 0
    ) AS part
    WHERE key = (SELECT key FROM planner.purchase_orders WHERE id = %(order_id)s)
)
SELECT wanted.item_id, sku, wanted.quantity AS order_quantity, orders.supplier_id, orders.from_location_id,
    purchase_unit, avg_lead_time_days, plan.min_order_quantity, reorder_point, order_up_to, role, plan.pack_size,
    (settings -> 'rounding' ->> 0)::float8 AS rounding, most_that_sells,
    wanted.item_id IN (TABLE on_it) OR EXISTS (
        SELECT FROM unnest(joined_item_ids) AS member WHERE member IN (TABLE on_it)
    ) AS is_on_it
FROM unnest(%(item_ids)s::integer[], %(quantities)s::float8[]) AS wanted (item_id, quantity)
JOIN planner.purchase_orders AS orders ON orders.id = %(order_id)s
CROSS JOIN LATERAL (  -- OFFSET makes this a look-up by key, whatever the statistics say of a new plan.
    SELECT * FROM planner.item_plans WHERE run_id = %(run_id)s AND item_id = wanted.item_id OFFSET 0
) AS plan
JOIN planner.items ON items.id = wanted.item_id
JOIN planner.skus ON skus.id = items.sku_id
