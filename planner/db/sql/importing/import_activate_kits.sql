-- A SKU that is not bought is inactive until it turns out to be a kit, whose parts are bought.
UPDATE planner.skus SET active = true, active_if_kit = NULL
WHERE active_if_kit AND id IN (SELECT kit_id FROM planner.kits)
