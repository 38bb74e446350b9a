DROP VIEW planner.excess;
DROP TABLE planner.inactive_stock;
