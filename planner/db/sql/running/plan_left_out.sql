SELECT item_id, day
FROM (SELECT item_id, day FROM planner.stockouts UNION ALL SELECT item_id, day FROM planner.exclusions)
    AS days
WHERE item_id = ANY (block.item_ids) AND day >= %(since)s AND day < %(as_of)s
