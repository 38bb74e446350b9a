-- A SKU that has left its source keeps its history.
UPDATE planner.skus SET active = false, active_if_kit = NULL WHERE active AND id IN (SELECT sku_id FROM pg_temp.gone)
