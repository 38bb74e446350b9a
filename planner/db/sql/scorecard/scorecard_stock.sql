SELECT * FROM planner.scorecard_stock
