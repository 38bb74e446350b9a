DROP VIEW planner.scorecard, planner.scorecard_spans;
DROP TABLE planner.scorecard_months, planner.scorecard_items, planner.scorecard_stock, planner.scorecard_lists;
