UPDATE planner.items SET demand_period = %(period)s
WHERE demand_period <> %(period)s AND id IN (SELECT item_id FROM pg_temp.periods)
