SELECT item_id, day
FROM (SELECT item_id, day FROM planner.stockouts UNION ALL SELECT item_id, day FROM planner.exclusions)
    AS days
WHERE item_id = ANY (%(item_ids)s::integer[]) AND day >= %(since)s AND day < %(as_of)s
