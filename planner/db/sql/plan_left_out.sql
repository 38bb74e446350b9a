SELECT item_id, day
FROM (SELECT item_id, day FROM planner.stockouts UNION ALL SELECT item_id, day FROM planner.exclusions)
    AS days
WHERE item_id BETWEEN %(first)s AND %(last)s AND day >= %(since)s AND day < %(as_of)s
