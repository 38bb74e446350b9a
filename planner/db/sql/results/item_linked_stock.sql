-- What some kits and replaced SKUs had at one location, at a run. An inactive one may have no plan.
SELECT DISTINCT ON (skus.key) skus.id AS sku_id, skus.sku, stock.role,
    coalesce(on_hand, 0) AS on_hand, coalesce(takes_back_orders, false) AS takes_back_orders,
    coalesce(expiring, 0) AS expiring, coalesce(reserved, 0) AS reserved, on_order,
    coalesce(linked_position, 0) AS linked_position
FROM planner.items
JOIN planner.skus ON skus.id = items.sku_id
CROSS JOIN LATERAL (
    SELECT true AS is_planned, role, on_hand, takes_back_orders,
        expiring_quantity - coalesce(expiring_later, 0) AS expiring, reserved, on_order, linked_position
    FROM planner.item_plans WHERE run_id = %(run_id)s AND item_id = items.id
    UNION ALL
    SELECT false, role, on_hand, NULL, NULL, reserved, on_order, linked_on_hand
    FROM planner.inactive_stock WHERE run_id = %(run_id)s AND item_id = items.id
) AS stock
WHERE items.sku_id = ANY (%(sku_ids)s::integer[]) AND items.location_id = %(location_id)s
    AND stock.role IS NOT NULL
ORDER BY skus.key, is_planned DESC
