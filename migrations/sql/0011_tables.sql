ALTER TABLE planner.item_plans
    ADD COLUMN check_kind TEXT,
    ADD COLUMN check_reason TEXT,
    ADD COLUMN check_day DATE;
