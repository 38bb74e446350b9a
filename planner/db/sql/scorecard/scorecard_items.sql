SELECT * FROM planner.scorecard_items
