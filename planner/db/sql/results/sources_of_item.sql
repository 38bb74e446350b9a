-- The sources that give the stock or the sales of an item's SKU.
SELECT name, synced_at FROM planner.source_settings AS source JOIN planner.sources USING (name)
WHERE synced_at IS NOT NULL AND EXISTS (
    SELECT FROM planner.source_rows
    WHERE source_id = source.id AND kind IN ('demand', 'stock')
        AND sku_id = (SELECT sku_id FROM planner.items WHERE id = %(item_id)s)
)
ORDER BY name
