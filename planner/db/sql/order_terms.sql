-- For the lines of an order: each item's plan.
SELECT plan.item_id, sku, wanted.quantity AS order_quantity, orders.supplier_id, orders.from_location_id,
    purchase_unit, avg_lead_time_days, plan.min_order_quantity, reorder_point, order_up_to, settings, role,
    plan.pack_size,
    EXISTS (
        SELECT FROM planner.lead_time_receipts
        WHERE item_id = ANY (plan.item_id || joined_item_ids) AND planner.code_key(po) = orders.key
    ) AS is_on_it
FROM unnest(%(item_ids)s::integer[], %(quantities)s::float8[]) AS wanted (item_id, quantity)
JOIN planner.recorded_orders AS orders ON orders.id = %(order_id)s
JOIN planner.item_plans AS plan ON plan.run_id = %(run_id)s AND plan.item_id = wanted.item_id
JOIN planner.items ON items.id = wanted.item_id
JOIN planner.skus ON skus.id = items.sku_id
