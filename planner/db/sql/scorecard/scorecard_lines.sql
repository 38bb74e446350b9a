SELECT as_of, item_id, quantity
FROM (SELECT as_of, unnest(item_ids) AS item_id, unnest(quantities) AS quantity FROM planner.scorecard_lists) AS lines
