-- The item of each staged pair, in the order of the pairs.
SELECT items.id AS item_id
FROM pg_temp.pairs LEFT JOIN planner.items USING (sku_id, location_id)
ORDER BY place
