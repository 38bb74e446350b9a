SELECT item_id, day, last_day, quantity FROM planner.own_forecasts
WHERE item_id = ANY (block.item_ids)
    AND day > %(as_of)s - 31 AND day < %(as_of)s + 731 AND last_day >= %(as_of)s
