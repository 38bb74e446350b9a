SELECT count(*) FROM planner.items
