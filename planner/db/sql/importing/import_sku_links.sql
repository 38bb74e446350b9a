SELECT old.id AS start_id, new.id AS end_id, old.sku || ' is replaced by ' || new.sku AS words
FROM planner.skus AS old JOIN planner.skus AS new ON new.id = old.replaced_by_id
UNION ALL
SELECT kit_id, component_id, kit.sku || ' holds ' || component.sku
FROM planner.kits
JOIN planner.skus AS kit ON kit.id = kit_id
JOIN planner.skus AS component ON component.id = component_id
