ALTER TABLE planner.item_plans
    ADD promised double precision,
    ADD brought_forward double precision,
    ADD most_that_sells double precision,
    ADD expiring_quantity double precision,
    ADD expiring_value double precision,
    ADD expiring_later double precision,
    ADD expires_on date,
    ADD borrowed_share double precision;

ALTER TABLE planner.plan_outlooks ADD dated_days integer[], ADD dated_quantities double precision[], ADD last_day date;

CREATE TABLE planner.plan_projections (
    run_id integer,
    item_id integer,
    order_days integer[],
    due_days integer[],
    quantities double precision[],
    unit_costs double precision[],
    stock bytea,
    planner_forecast double precision,
    own_forecast double precision,
    PRIMARY KEY (run_id, item_id)
);

CREATE TABLE planner.plan_months (
    run_id integer NOT NULL,
    grouped_by text NOT NULL,
    supplier_id integer,
    location_id integer,
    category text,
    month date NOT NULL,
    purchases double precision NOT NULL,
    payments double precision NOT NULL,
    sales double precision NOT NULL,
    cost_of_sales double precision NOT NULL,
    stock_value double precision NOT NULL,
    order_lines integer NOT NULL,
    lines_without_cost integer NOT NULL,
    items_without_price integer NOT NULL
);

CREATE TABLE planner.plan_shortfalls (
    run_id integer NOT NULL,
    item_id integer NOT NULL,
    order_number text NOT NULL,
    due_date date NOT NULL,
    quantity double precision NOT NULL,
    short_quantity double precision NOT NULL,
    ready_on date
);
