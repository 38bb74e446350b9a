-- For the lines of an order: each item's plan, and what its supplier asks for that quantity.
SELECT plan.item_id, sku, wanted.quantity, orders.supplier_id, orders.from_location_id,
    purchase_unit, offer.supplier_sku,
    CASE WHEN orders.from_location_id IS NULL
        THEN planner.unit_cost_of(plan, orders.supplier_id, wanted.quantity) END AS unit_cost,
    CASE WHEN as_planned THEN plan.pack_size ELSE offer.pack_size END AS pack_size,
    CASE WHEN as_planned THEN avg_lead_time_days + coalesce(closed_days, 0)
        ELSE coalesce(offer.lead_time_days, avg_lead_time_days) END AS days,
    avg_lead_time_days, plan.min_order_quantity, reorder_point, order_up_to, settings, as_planned, role,
    plan.pack_size AS planned_pack_size,
    EXISTS (
        SELECT FROM planner.lead_time_receipts
        WHERE item_id = ANY (plan.item_id || joined_item_ids) AND planner.code_key(po) = orders.key
    ) AS is_on_it
FROM unnest(%(item_ids)s::integer[], %(quantities)s::float8[]) AS wanted (item_id, quantity)
JOIN planner.recorded_orders AS orders ON orders.id = %(order_id)s
JOIN planner.item_plans AS plan ON plan.run_id = %(run_id)s AND plan.item_id = wanted.item_id
JOIN planner.items ON items.id = wanted.item_id
JOIN planner.skus ON skus.id = items.sku_id
CROSS JOIN LATERAL (SELECT orders.supplier_id IS NOT DISTINCT FROM plan.supplier_id) AS same (as_planned)
CROSS JOIN LATERAL (
    SELECT min(supplier_sku) AS supplier_sku, min(pack_size) AS pack_size,
        max(lead_time_days) AS lead_time_days
    FROM planner.offers WHERE sku_id = skus.id AND supplier_id = orders.supplier_id
) AS offer
