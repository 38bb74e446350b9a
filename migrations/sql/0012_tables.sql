ALTER TABLE planner.item_plans
    ADD COLUMN overdue_orders INTEGER,
    ADD COLUMN overdue_days DOUBLE PRECISION;
