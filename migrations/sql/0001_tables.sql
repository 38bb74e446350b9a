CREATE TABLE planner.locations (
    id INTEGER GENERATED ALWAYS AS IDENTITY,
    location TEXT NOT NULL CHECK (length(location) BETWEEN 1 AND 255 AND location = btrim(location) AND location !~ '[\x01-\x1f]'),
    key TEXT COLLATE "C" GENERATED ALWAYS AS (planner.code_key(location)) STORED,
    PRIMARY KEY (id),
    UNIQUE (key)
);

CREATE TABLE planner.suppliers (
    id INTEGER GENERATED ALWAYS AS IDENTITY,
    supplier TEXT NOT NULL CHECK (length(supplier) BETWEEN 1 AND 255 AND supplier = btrim(supplier) AND supplier !~ '[\x01-\x1f]'),
    key TEXT COLLATE "C" GENERATED ALWAYS AS (planner.code_key(supplier)) STORED,
    PRIMARY KEY (id),
    UNIQUE (key)
);

CREATE TABLE planner.skus (
    id INTEGER GENERATED ALWAYS AS IDENTITY,
    sku TEXT NOT NULL CHECK (length(sku) BETWEEN 1 AND 255 AND sku = btrim(sku) AND sku !~ '[\x01-\x1f]'),
    key TEXT COLLATE "C" GENERATED ALWAYS AS (planner.code_key(sku)) STORED,
    name TEXT,
    category TEXT CHECK (length(category) BETWEEN 1 AND 255 AND category = btrim(category) AND category !~ '[\x01-\x1f]'),
    category_key TEXT COLLATE "C" GENERATED ALWAYS AS (planner.code_key(category)) STORED,
    supplier_id INTEGER,
    unit_cost DOUBLE PRECISION CHECK (unit_cost BETWEEN 0 AND 1e12),
    lead_time_days DOUBLE PRECISION CHECK (lead_time_days BETWEEN 0 AND 3650),
    pack_size DOUBLE PRECISION CHECK (pack_size BETWEEN 1e-6 AND 1e12),
    min_order_quantity DOUBLE PRECISION CHECK (min_order_quantity BETWEEN 0 AND 1e12),
    active BOOLEAN DEFAULT true NOT NULL,
    active_from DATE CHECK (active_from BETWEEN '1900-01-01' AND '2199-12-31'),
    PRIMARY KEY (id),
    UNIQUE (key),
    FOREIGN KEY(supplier_id) REFERENCES planner.suppliers (id)
);

CREATE TABLE planner.items (
    id INTEGER GENERATED ALWAYS AS IDENTITY,
    sku_id INTEGER NOT NULL,
    location_id INTEGER NOT NULL,
    demand_period TEXT DEFAULT 'day' NOT NULL CHECK (demand_period IN ('day', 'week', 'month')),
    PRIMARY KEY (id),
    UNIQUE (sku_id, location_id),
    FOREIGN KEY(sku_id) REFERENCES planner.skus (id) ON DELETE CASCADE,
    FOREIGN KEY(location_id) REFERENCES planner.locations (id)
);

CREATE TABLE planner.policy_settings (
    id INTEGER GENERATED ALWAYS AS IDENTITY,
    sku_id INTEGER,
    location_id INTEGER,
    category TEXT CHECK (length(category) BETWEEN 1 AND 255 AND category = btrim(category) AND category !~ '[\x01-\x1f]'),
    category_key TEXT COLLATE "C" GENERATED ALWAYS AS (planner.code_key(category)) STORED,
    supplier_id INTEGER,
    abc TEXT CHECK (abc IN ('A', 'B', 'C')),
    method TEXT CHECK (method IN ('auto', 'calibrated', 'days_of_demand', 'min_max', 'max_average', 'normal', 'normal_lead_time', 'fixed')),
    service_level DOUBLE PRECISION CHECK (service_level > 0 AND service_level < 1),
    service_measure TEXT CHECK (service_measure IN ('cycle', 'fill_rate', 'pooled_fill_rate')),
    window_days INTEGER CHECK (window_days BETWEEN 1 AND 3650),
    history_days INTEGER CHECK (history_days BETWEEN 1 AND 3650),
    lead_time_days DOUBLE PRECISION CHECK (lead_time_days BETWEEN 0 AND 3650),
    review_days DOUBLE PRECISION CHECK (review_days BETWEEN 0 AND 3650),
    safety_days DOUBLE PRECISION CHECK (safety_days BETWEEN 0 AND 3650),
    safety_stock DOUBLE PRECISION CHECK (safety_stock BETWEEN 0 AND 1e12),
    min_level DOUBLE PRECISION CHECK (min_level BETWEEN 0 AND 1e12),
    max_level DOUBLE PRECISION CHECK (max_level BETWEEN 0 AND 1e12),
    order_cover_days DOUBLE PRECISION CHECK (order_cover_days BETWEEN 0 AND 3650),
    order_cost DOUBLE PRECISION CHECK (order_cost BETWEEN 0 AND 1e12),
    max_overdue_days INTEGER CHECK (max_overdue_days BETWEEN 0 AND 36500),
    holding_rate DOUBLE PRECISION CHECK (holding_rate BETWEEN 0 AND 10),
    rounding DOUBLE PRECISION CHECK (rounding BETWEEN 1e-6 AND 1e12),
    PRIMARY KEY (id),
    CONSTRAINT max_level_is_not_below_min_level CHECK (max_level >= min_level),
    CONSTRAINT only_sku_and_location_combine CHECK (num_nonnulls(coalesce(sku_id, location_id), category, supplier_id, abc) <= 1),
    CONSTRAINT one_row_for_each_scope UNIQUE NULLS NOT DISTINCT (sku_id, location_id, category_key, supplier_id, abc),
    FOREIGN KEY(sku_id) REFERENCES planner.skus (id),
    FOREIGN KEY(location_id) REFERENCES planner.locations (id),
    FOREIGN KEY(supplier_id) REFERENCES planner.suppliers (id)
);

CREATE TABLE planner.demand_observations (
    item_id INTEGER NOT NULL,
    day DATE NOT NULL CHECK (day BETWEEN '1900-01-01' AND '2199-12-31'),
    source TEXT COLLATE "C" DEFAULT 'default' NOT NULL CHECK (source <> '' AND source = lower(btrim(source))),
    quantity DOUBLE PRECISION NOT NULL CHECK (quantity BETWEEN -1e12 AND 1e12),
    PRIMARY KEY (item_id, day, source) INCLUDE (quantity)
);

CREATE TABLE planner.stock_figures (
    item_id INTEGER NOT NULL,
    day DATE NOT NULL CHECK (day BETWEEN '1900-01-01' AND '2199-12-31'),
    on_hand DOUBLE PRECISION NOT NULL CHECK (on_hand BETWEEN -1e12 AND 1e12),
    reserved DOUBLE PRECISION DEFAULT '0' NOT NULL CHECK (reserved BETWEEN 0 AND 1e12),
    PRIMARY KEY (item_id, day) INCLUDE (on_hand, reserved),
    FOREIGN KEY(item_id) REFERENCES planner.items (id)
);

CREATE TABLE planner.stockouts (
    item_id INTEGER NOT NULL,
    day DATE NOT NULL CHECK (day BETWEEN '1900-01-01' AND '2199-12-31'),
    PRIMARY KEY (item_id, day),
    FOREIGN KEY(item_id) REFERENCES planner.items (id)
);

CREATE TABLE planner.exclusions (
    item_id INTEGER NOT NULL,
    day DATE NOT NULL CHECK (day BETWEEN '1900-01-01' AND '2199-12-31'),
    reason TEXT,
    PRIMARY KEY (item_id, day),
    FOREIGN KEY(item_id) REFERENCES planner.items (id)
);

CREATE TABLE planner.lead_time_receipts (
    id BIGINT GENERATED ALWAYS AS IDENTITY,
    po TEXT NOT NULL CHECK (length(po) BETWEEN 1 AND 255 AND po = btrim(po) AND po !~ '[\x01-\x1f]'),
    item_id INTEGER NOT NULL,
    supplier_id INTEGER,
    order_date DATE NOT NULL CHECK (order_date BETWEEN '1900-01-01' AND '2199-12-31'),
    due_date DATE CHECK (due_date BETWEEN '1900-01-01' AND '2199-12-31'),
    receipt_date DATE CHECK (receipt_date BETWEEN '1900-01-01' AND '2199-12-31'),
    quantity DOUBLE PRECISION NOT NULL CHECK (quantity BETWEEN 1e-6 AND 1e12),
    closed_at TIMESTAMP WITH TIME ZONE,
    PRIMARY KEY (id),
    CONSTRAINT receipt_is_not_before_order CHECK (receipt_date >= order_date),
    FOREIGN KEY(item_id) REFERENCES planner.items (id),
    FOREIGN KEY(supplier_id) REFERENCES planner.suppliers (id)
);
CREATE INDEX lead_time_receipts_item ON planner.lead_time_receipts (item_id);

CREATE TABLE planner.skipped_rows (
    id INTEGER GENERATED ALWAYS AS IDENTITY,
    kind TEXT NOT NULL,
    file TEXT NOT NULL,
    line BIGINT NOT NULL,
    sku TEXT,
    location TEXT,
    reason TEXT NOT NULL,
    skipped_at TIMESTAMP WITH TIME ZONE DEFAULT now() NOT NULL,
    PRIMARY KEY (id)
);

CREATE TABLE planner.run_log (
    id INTEGER GENERATED ALWAYS AS IDENTITY,
    as_of DATE NOT NULL,
    status TEXT DEFAULT 'running' NOT NULL CHECK (status IN ('running', 'succeeded', 'failed')),
    started_at TIMESTAMP WITH TIME ZONE DEFAULT now() NOT NULL,
    finished_at TIMESTAMP WITH TIME ZONE,
    items INTEGER,
    below_reorder_point INTEGER,
    to_buy INTEGER,
    to_expedite INTEGER,
    alerts_opened INTEGER,
    alerts_resolved INTEGER,
    warnings TEXT,
    error TEXT,
    model JSONB,
    in_history BOOLEAN DEFAULT false NOT NULL,
    PRIMARY KEY (id)
);
CREATE UNIQUE INDEX one_plan_for_each_date ON planner.run_log (as_of) WHERE in_history;

CREATE TABLE planner.item_plans (
    run_id INTEGER NOT NULL,
    item_id INTEGER NOT NULL,
    service_level DOUBLE PRECISION NOT NULL,
    avg_daily_demand DOUBLE PRECISION NOT NULL,
    std_daily_demand DOUBLE PRECISION NOT NULL,
    max_daily_demand DOUBLE PRECISION NOT NULL,
    expected_daily_demand DOUBLE PRECISION NOT NULL,
    avg_lead_time_days DOUBLE PRECISION NOT NULL,
    std_lead_time_days DOUBLE PRECISION NOT NULL,
    max_lead_time_days DOUBLE PRECISION NOT NULL,
    lead_time_demand DOUBLE PRECISION NOT NULL,
    raw_safety_stock DOUBLE PRECISION NOT NULL,
    safety_stock DOUBLE PRECISION NOT NULL,
    reorder_point DOUBLE PRECISION NOT NULL,
    order_up_to DOUBLE PRECISION NOT NULL,
    on_order DOUBLE PRECISION NOT NULL,
    unit_cost DOUBLE PRECISION,
    counted DOUBLE PRECISION,
    reserved DOUBLE PRECISION,
    on_hand DOUBLE PRECISION,
    inventory_position DOUBLE PRECISION,
    days_of_cover DOUBLE PRECISION,
    order_quantity DOUBLE PRECISION,
    safety_stock_value DOUBLE PRECISION,
    annual_carrying_cost DOUBLE PRECISION,
    pack_size DOUBLE PRECISION,
    min_order_quantity DOUBLE PRECISION,
    lead_time_demand_low DOUBLE PRECISION,
    lead_time_demand_high DOUBLE PRECISION,
    demand_days INTEGER NOT NULL,
    lead_time_lines INTEGER NOT NULL,
    supplier_id INTEGER,
    window_end DATE,
    counted_on DATE,
    stockout_date DATE,
    below_reorder_point BOOLEAN,
    needs_expediting BOOLEAN NOT NULL,
    method TEXT NOT NULL,
    abc_class TEXT NOT NULL,
    lead_time_source TEXT NOT NULL,
    action TEXT NOT NULL,
    xyz_class TEXT,
    category TEXT,
    warnings TEXT,
    settings JSON,
    PRIMARY KEY (run_id, item_id)
);

CREATE TABLE planner.plan_problems (
    run_id INTEGER NOT NULL,
    item_id INTEGER NOT NULL,
    problem TEXT NOT NULL,
    detail TEXT NOT NULL,
    PRIMARY KEY (run_id, item_id, problem)
);

CREATE TABLE planner.alerts (
    id INTEGER GENERATED ALWAYS AS IDENTITY,
    item_id INTEGER NOT NULL,
    supplier_id INTEGER,
    kind TEXT NOT NULL CHECK (kind IN ('buy', 'expedite')),
    state TEXT DEFAULT 'open' NOT NULL CHECK (state IN ('open', 'acknowledged', 'snoozed', 'resolved')),
    on_hand DOUBLE PRECISION,
    inventory_position DOUBLE PRECISION,
    reorder_point DOUBLE PRECISION,
    order_quantity DOUBLE PRECISION,
    days_of_cover DOUBLE PRECISION,
    stockout_date DATE,
    opened_at TIMESTAMP WITH TIME ZONE DEFAULT now() NOT NULL,
    resolved_at TIMESTAMP WITH TIME ZONE,
    opened_by_run INTEGER,
    resolved_by_run INTEGER,
    PRIMARY KEY (id),
    CONSTRAINT resolved_has_time CHECK ((state = 'resolved') = (resolved_at IS NOT NULL)),
    FOREIGN KEY(item_id) REFERENCES planner.items (id) ON DELETE CASCADE
);
CREATE UNIQUE INDEX one_unresolved_alert_of_a_kind ON planner.alerts (item_id, kind) WHERE state <> 'resolved';

CREATE INDEX empty_stock_figures ON planner.stock_figures (item_id, day) WHERE on_hand <= 0;

CREATE INDEX skus_as_spelled ON planner.skus (sku);
