-- A SKU's rows of a plan at the locations that one location supplies.
SELECT locations.location, inventory_position, coalesce(passing_lack, 0) AS passing_lack,
    reorder_point, most_for_source, action, order_quantity
FROM planner.items
JOIN planner.locations ON locations.id = items.location_id
JOIN planner.item_plans ON run_id = %(run_id)s AND item_id = items.id
WHERE items.sku_id = %(sku_id)s AND from_location_id = %(location_id)s
ORDER BY locations.key
