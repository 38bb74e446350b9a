SELECT id, location FROM planner.locations
