-- A SKU that was made inactive when it left the source is active again. Its row may then say otherwise.
UPDATE planner.skus SET active = true
WHERE NOT active AND id = ANY (%(sku_ids)s::integer[]) AND id IN (
    SELECT sku_id FROM planner.source_rows WHERE source_id = %(source_id)s AND kind = 'skus' AND gone_in IS NOT NULL
)
