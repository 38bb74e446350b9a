-- As explain_item.sql, for a SKU that was inactive at the current plan's run.
SELECT inactive_stock.*, skus.sku, skus.name, locations.location, run_log.as_of
FROM planner.skus
JOIN planner.items ON items.sku_id = skus.id
JOIN planner.locations ON locations.id = items.location_id
JOIN planner.run_log ON run_log.id = (SELECT max(id) FROM planner.run_log WHERE in_history)
JOIN planner.inactive_stock ON run_id = run_log.id AND item_id = items.id
WHERE skus.key = planner.code_key(%(sku)s)
    AND (%(location)s::text IS NULL OR planner.code_key(%(location)s) IN (
        SELECT place.key FROM planner.items AS member
        JOIN planner.locations AS place ON place.id = member.location_id
        WHERE member.id = ANY (items.id || joined_item_ids)
    ))
ORDER BY locations.key
