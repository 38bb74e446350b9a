-- What has lost its bill of materials is no longer a kit.
DELETE FROM planner.kits WHERE kit_id IN (SELECT sku_id FROM pg_temp.gone)
