-- What a source has free of the SKU of each of some items, by its revised figures. Unknown is left out.
SELECT items.id, greatest(on_hand - reserved, 0) AS free
FROM planner.items
JOIN planner.items AS source USING (sku_id)
JOIN planner.locations ON locations.id = source.location_id
JOIN planner.revised_plans ON item_id = source.id
WHERE items.id IN (SELECT unnest(%(item_ids)s::integer[])) AND location = %(source)s AND on_hand IS NOT NULL
