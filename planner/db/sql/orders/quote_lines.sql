-- For the items of some lines: what the SKU states, and what the plan chose.
SELECT place, skus.supplier_id, nullif(costs.price, 0) AS price, costs.currency, costs.rate,
    skus.lead_time_days, skus.pack_size, skus.min_order_quantity,
    plan.supplier_id AS planned_supplier_id, plan.avg_lead_time_days AS planned_days,
    greatest(plan.order_quantity, plan.min_order_quantity, 0) AS planned_quantity
FROM unnest(%(item_ids)s::integer[]) WITH ORDINALITY AS line (item_id, place)
JOIN planner.items ON items.id = line.item_id
JOIN planner.skus ON skus.id = items.sku_id
JOIN planner.sku_costs AS costs USING (sku_id)
LEFT JOIN LATERAL (  -- OFFSET makes this a look-up by key, whatever the statistics say of a new plan.
    SELECT * FROM planner.item_plans WHERE run_id = %(run_id)s AND item_id = line.item_id OFFSET 0
) AS plan ON true
