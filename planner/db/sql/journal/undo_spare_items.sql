-- Every SKU has an item at `main`, so that one goes only if its SKU and all the other items do.
WITH spare AS (SELECT unnest(%(item_ids)s::integer[]) AS id),
skus_going AS (
    SELECT unnest(%(sku_ids)s::integer[])
    EXCEPT
    SELECT sku_id FROM planner.items
    WHERE sku_id IN (SELECT unnest(%(sku_ids)s::integer[])) AND NOT EXISTS (SELECT FROM spare WHERE id = items.id)
),
at_main AS (
    SELECT items.id, sku_id FROM spare JOIN planner.items USING (id)
    WHERE location_id = (SELECT id FROM planner.locations WHERE key = 'main')
)
DELETE FROM planner.items WHERE id IN (
    TABLE spare EXCEPT (SELECT id FROM at_main EXCEPT SELECT id FROM at_main WHERE sku_id IN (TABLE skus_going))
)
