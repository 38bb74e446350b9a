ALTER TABLE planner.item_plans
    ADD COLUMN check_kind TEXT,
    ADD COLUMN check_reason TEXT,
    ADD COLUMN check_day DATE,
    ADD COLUMN own_daily_demand DOUBLE PRECISION,
    ADD COLUMN one_off_units DOUBLE PRECISION,
    ADD COLUMN one_offs_factor DOUBLE PRECISION,
    ADD COLUMN newness_factor DOUBLE PRECISION,
    ADD COLUMN too_late DOUBLE PRECISION;

ALTER TABLE planner.plan_outlooks
    ADD COLUMN falls_on DATE,
    ADD COLUMN falls_to DOUBLE PRECISION;
