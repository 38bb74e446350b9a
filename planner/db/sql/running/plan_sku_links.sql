-- From each SKU to those that its demand is demand for. A successor takes the place of components.
SELECT id AS sku_id, replaced_by_id AS target_id FROM planner.skus WHERE replaced_by_id IS NOT NULL
UNION ALL
SELECT kit_id, component_id
FROM planner.kits JOIN planner.skus ON skus.id = kit_id WHERE replaced_by_id IS NULL
UNION ALL
-- A SKU must see the one that it is planned like.
SELECT id, planned_like_id FROM planner.skus WHERE planned_like_id IS NOT NULL
