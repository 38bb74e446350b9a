-- Make an item of each staged pair of SKU and location that is not one yet.
INSERT INTO planner.items (sku_id, location_id)
SELECT sku_id, location_id FROM pg_temp.pairs
WHERE NOT EXISTS (
    SELECT FROM planner.items
    WHERE (items.sku_id, items.location_id) = (pairs.sku_id, pairs.location_id)
)
ORDER BY place
ON CONFLICT DO NOTHING
