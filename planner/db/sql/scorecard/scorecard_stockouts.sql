SELECT item_id, location_id, day
FROM planner.stockouts JOIN planner.items ON items.id = item_id
WHERE day >= %(since)s AND day < %(as_of)s
