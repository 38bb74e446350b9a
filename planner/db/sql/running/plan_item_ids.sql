SELECT id AS item_id, sku_id FROM planner.items
WHERE %(sku_ids)s::integer[] IS NULL OR sku_id = ANY (%(sku_ids)s::integer[])
