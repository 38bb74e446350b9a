-- One step from each item to those that it depends on, where they are not items yet.
INSERT INTO planner.items (sku_id, location_id)
SELECT sku_id, location_id
FROM (
    SELECT replaced_by_id, location_id FROM planner.items JOIN planner.skus ON skus.id = sku_id
    WHERE replaced_by_id IS NOT NULL
    UNION
    SELECT component_id, location_id FROM planner.items JOIN planner.kits ON kit_id = sku_id
    UNION
    SELECT sku_id, supplied_from_id FROM planner.items JOIN planner.supply_routes USING (location_id)
    UNION
    -- What a source has of a replaced SKU is sent on under that code.
    SELECT sku_id, route.location_id
    FROM planner.skus JOIN planner.items ON sku_id = skus.id
    JOIN planner.supply_routes AS route ON supplied_from_id = items.location_id
    WHERE replaced_by_id IS NOT NULL AND planner.has_records(items)
    UNION
    -- A new SKU is planned wherever the one that it is like has sold.
    SELECT skus.id, location_id FROM planner.skus JOIN planner.items ON sku_id = planned_like_id
    WHERE EXISTS (SELECT FROM planner.demand_observations WHERE item_id = items.id)
    UNION
    SELECT sku_id, from_location_id
    FROM planner.items JOIN planner.lead_time_receipts ON item_id = items.id
    WHERE from_location_id IS NOT NULL
) AS needed (sku_id, location_id)
WHERE NOT EXISTS (
    SELECT FROM planner.items
    WHERE (items.sku_id, items.location_id) = (needed.sku_id, needed.location_id)
)
ORDER BY 1, 2
ON CONFLICT DO NOTHING
