CREATE TABLE planner.scorecard_months (
    month date NOT NULL,
    scored_on date NOT NULL,
    sales_until date,
    is_final boolean NOT NULL,
    grouped_by text NOT NULL,
    name text,
    items integer, items_without_cost integer, items_without_price integer,
    items_without_sales integer, items_not_watched integer,
    cycle_items integer, planner_items integer, own_items integer,
    advised_lines integer, ordered_lines integer,
    sold_units float8, cost_of_sales float8, yearly_cost_of_sales float8,
    stock_value float8, excess_value float8,
    watched_days float8, stockout_days float8, served_units float8,
    lost_units float8, lost_sales float8, lost_units_without_price float8,
    cycle_levels float8, deliveries float8, deliveries_asked float8, deliveries_in_time float8,
    fill_demand float8, fill_asked float8, fill_served float8,
    planner_sold float8, planner_misses float8, planner_surplus float8,
    own_sold float8, own_misses float8, own_surplus float8,
    rival_misses float8, rival_surplus float8,
    advised_value float8, ordered_value float8,
    CONSTRAINT one_row_for_each_month_and_group UNIQUE NULLS NOT DISTINCT (grouped_by, month, name)
);

CREATE TABLE planner.scorecard_items (
    month date,
    item_id integer,
    forecast_on date NOT NULL,
    planner_forecast float8,
    own_forecast float8,
    service_level float8,
    unit_cost float8,
    unit_price float8,
    by_fill_rate boolean NOT NULL,
    expects_sales boolean NOT NULL,
    passes_on boolean NOT NULL,
    has_stock boolean,
    abc_class text,
    category text,
    supplier text,
    PRIMARY KEY (month, item_id)
);

CREATE TABLE planner.scorecard_stock (
    as_of date NOT NULL,
    grouped_by text NOT NULL,
    name text,
    stock_value float8,
    excess_value float8
);

CREATE TABLE planner.scorecard_lists (
    as_of date PRIMARY KEY,
    made_on date NOT NULL,
    item_ids integer[] NOT NULL,
    quantities float8[] NOT NULL
);
