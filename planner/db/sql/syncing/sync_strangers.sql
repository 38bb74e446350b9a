-- The SKUs that the source has never named. Its stock says nothing of them.
SELECT sku FROM planner.skus
WHERE active AND NOT EXISTS (SELECT FROM planner.source_rows WHERE source_id = %(source_id)s AND sku_id = skus.id)
