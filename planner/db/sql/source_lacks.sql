-- Of the SKUs of some items, those of which a source has promised more than it has.
SELECT sku, reserved - greatest(on_hand, 0) AS lacking
FROM planner.items
JOIN planner.skus ON skus.id = sku_id
JOIN planner.items AS source USING (sku_id)
JOIN planner.locations ON locations.id = source.location_id
JOIN planner.revised_plans ON item_id = source.id
WHERE items.id = ANY (%(item_ids)s::integer[]) AND location = %(source)s AND reserved > greatest(on_hand, 0) + 1e-6
ORDER BY skus.key
