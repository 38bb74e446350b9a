-- The days of sales that the longest of a sample of items has, since that bounds a chunk's grids.
SELECT max(%(as_of)s - (SELECT min(day) FROM planner.demand_observations WHERE item_id = items.id)
    ) FILTER (WHERE demand_period = 'day') AS days
FROM (SELECT id, demand_period FROM planner.items ORDER BY hashint4(id) LIMIT 200) AS items
