ALTER TABLE planner.skus
    ADD shelf_life_days double precision CHECK (shelf_life_days BETWEEN 1 AND 36500),
    ADD active_until date CHECK (active_until BETWEEN '1900-01-01' AND '2199-12-31'),
    ADD planned_like_id integer REFERENCES planner.skus ON DELETE SET NULL,
    ADD like_factor double precision CHECK (like_factor BETWEEN 1e-6 AND 1e12);
CREATE INDEX skus_planned_like_another ON planner.skus (planned_like_id) WHERE planned_like_id IS NOT NULL;

ALTER TABLE planner.supplier_terms ADD payment_days double precision CHECK (payment_days BETWEEN -3650 AND 3650);

CREATE TABLE planner.promised_lines (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    item_id integer NOT NULL REFERENCES planner.items,
    order_number text NOT NULL,
    key text COLLATE "C" GENERATED ALWAYS AS (planner.code_key(order_number)) STORED,
    due_date date NOT NULL CHECK (due_date BETWEEN '1900-01-01' AND '2199-12-31'),
    quantity double precision NOT NULL CHECK (quantity BETWEEN 0 AND 1e12),
    customer text,
    source text COLLATE "C" NOT NULL DEFAULT '',
    is_a_sale boolean NOT NULL DEFAULT false,
    shipped_before double precision NOT NULL DEFAULT '0' CHECK (shipped_before BETWEEN 0 AND 1e12),
    stated_on date CHECK (stated_on BETWEEN '1900-01-01' AND '2199-12-31'),
    CONSTRAINT one_row_for_each_promise UNIQUE (item_id, key, due_date, source)
);

ALTER TABLE planner.sales_lines ADD unshipped double precision NOT NULL DEFAULT '0';

ALTER TABLE planner.stock_figures ADD lots jsonb CHECK (jsonb_typeof(lots) = 'array');
CREATE INDEX stock_figures_with_lots ON planner.stock_figures (item_id, day) WHERE lots IS NOT NULL;
