-- Remove a source's demand on the days whose orders have all been cancelled.
DELETE FROM planner.demand_observations AS stored
USING pg_temp.emptied
WHERE (stored.item_id, stored.day) = (emptied.item_id, emptied.day) AND source = %(source)s
