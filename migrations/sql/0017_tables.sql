ALTER TABLE planner.lead_time_receipts
    ADD COLUMN shipped BOOLEAN DEFAULT true NOT NULL,
    ADD COLUMN ship_date DATE CHECK (ship_date BETWEEN '1900-01-01' AND '2199-12-31'),
    ADD COLUMN counted_before DOUBLE PRECISION,
    ADD COLUMN changed_by TEXT,
    ADD COLUMN changed_at TIMESTAMP WITH TIME ZONE;
CREATE INDEX lead_time_receipts_number ON planner.lead_time_receipts (planner.code_key(po) COLLATE "C", item_id);

CREATE TABLE planner.settled_parts (
    id BIGINT GENERATED ALWAYS AS IDENTITY,
    po TEXT NOT NULL CHECK (length(po) BETWEEN 1 AND 255 AND po = btrim(po) AND po !~ '[\x01-\x1f]'),
    item_id INTEGER NOT NULL REFERENCES planner.items (id) ON DELETE CASCADE,
    supplier_id INTEGER REFERENCES planner.suppliers (id) ON DELETE CASCADE,
    from_location_id INTEGER REFERENCES planner.locations (id) ON DELETE CASCADE,
    order_date DATE NOT NULL,
    due_date DATE,
    quantity DOUBLE PRECISION NOT NULL CHECK (quantity > 0),
    state TEXT NOT NULL CHECK (state IN ('cancelled', 'closed', 'received', 'surplus')),
    shipped BOOLEAN DEFAULT true NOT NULL,
    changed_by TEXT,
    changed_at TIMESTAMP WITH TIME ZONE,
    PRIMARY KEY (id)
);
CREATE INDEX settled_parts_item ON planner.settled_parts (item_id);
CREATE INDEX settled_parts_number ON planner.settled_parts (planner.code_key(po) COLLATE "C", item_id);

-- A recorded line had its quantity and its due date in two tables. From now on the line has them.
UPDATE planner.lead_time_receipts AS line SET due_date = recorded.due_date
FROM planner.recorded_lines AS recorded JOIN planner.recorded_orders AS orders ON orders.id = order_id
WHERE line.from_alert AND line.due_date IS NULL
    AND (line.item_id, planner.code_key(line.po)) = (recorded.item_id, orders.key);

-- One that is no longer among the lines, at any location, was taken off by a file or by SQL.
INSERT INTO planner.settled_parts (po, item_id, supplier_id, from_location_id, order_date, due_date, quantity, state)
SELECT po, item_id, supplier_id, from_location_id, ordered_on, due_date, quantity, 'cancelled'
FROM planner.recorded_lines
JOIN planner.recorded_orders AS orders ON orders.id = order_id
JOIN planner.items AS own ON own.id = item_id
WHERE quantity > 0 AND NOT EXISTS (
    SELECT FROM planner.items JOIN planner.lead_time_receipts AS line ON line.item_id = items.id
    WHERE items.sku_id = own.sku_id AND planner.code_key(line.po) = orders.key AND line.quantity > 0
)
ORDER BY order_id, item_id;

ALTER TABLE planner.recorded_orders RENAME TO purchase_orders;
ALTER INDEX planner.recorded_orders_pkey RENAME TO purchase_orders_pkey;
ALTER SEQUENCE planner.recorded_orders_id_seq RENAME TO purchase_orders_id_seq;
ALTER TABLE planner.purchase_orders
    ALTER COLUMN recorded_by DROP NOT NULL,
    DROP CONSTRAINT recorded_orders_supplier_id_fkey,
    DROP CONSTRAINT recorded_orders_from_location_id_fkey,
    ADD FOREIGN KEY (supplier_id) REFERENCES planner.suppliers (id) ON DELETE CASCADE,
    ADD FOREIGN KEY (from_location_id) REFERENCES planner.locations (id) ON DELETE CASCADE;

INSERT INTO planner.purchase_orders (po, supplier_id, from_location_id, ordered_on)
SELECT min(po), CASE WHEN from_location_id IS NULL THEN supplier_id END, from_location_id, min(order_date)
FROM planner.lead_time_receipts
GROUP BY planner.code_key(po), 2, 3
ORDER BY min(id)
ON CONFLICT DO NOTHING;

ALTER TABLE planner.recorded_lines RENAME TO line_terms;
ALTER INDEX planner.recorded_lines_pkey RENAME TO line_terms_pkey;
ALTER INDEX planner.recorded_lines_by_time RENAME TO line_terms_by_time;
ALTER TABLE planner.line_terms
    DROP COLUMN quantity,
    DROP COLUMN due_date,
    ALTER COLUMN recorded_at DROP NOT NULL;

-- A file may have put a recorded line at its real location.
INSERT INTO planner.line_terms (order_id, item_id, unit_cost, pack_size, purchase_unit, supplier_sku, recorded_at)
SELECT order_id, line.item_id, unit_cost, pack_size, purchase_unit, supplier_sku, recorded_at
FROM planner.line_terms AS terms
JOIN planner.purchase_orders AS orders ON orders.id = order_id
JOIN planner.items AS own ON own.id = terms.item_id
JOIN planner.items AS other USING (sku_id)
JOIN planner.lead_time_receipts AS line ON line.item_id = other.id AND planner.code_key(line.po) = orders.key
ON CONFLICT DO NOTHING;

CREATE TABLE planner.order_changes (
    id INTEGER GENERATED ALWAYS AS IDENTITY,
    order_id INTEGER NOT NULL REFERENCES planner.purchase_orders (id) ON DELETE CASCADE,
    item_id INTEGER REFERENCES planner.items (id) ON DELETE CASCADE,
    change TEXT NOT NULL CHECK (change IN (
        'recorded', 'changed', 'rescheduled', 'cancelled', 'reopened', 'received', 'taken_back',
        'shipped', 'not_shipped', 'sent', 'withdrawn'
    )),
    changed_at TIMESTAMP WITH TIME ZONE DEFAULT now() NOT NULL,
    changed_by TEXT NOT NULL,
    detail TEXT,
    PRIMARY KEY (id)
);
CREATE INDEX order_changes_order ON planner.order_changes (order_id, item_id);

INSERT INTO planner.order_changes (order_id, change, changed_at, changed_by)
SELECT id, 'recorded', min(recorded_at), recorded_by
FROM planner.purchase_orders JOIN planner.line_terms ON order_id = id
GROUP BY id ORDER BY id;

ALTER TABLE planner.channels ADD COLUMN for_orders BOOLEAN DEFAULT false NOT NULL;
ALTER TABLE planner.outbox ADD COLUMN recipients TEXT[];

CREATE TABLE planner.attachments (
    message_id TEXT NOT NULL REFERENCES planner.outbox (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    media_type TEXT NOT NULL,
    content BYTEA NOT NULL,
    PRIMARY KEY (message_id, name)
);

CREATE TABLE planner.order_mails (
    id INTEGER GENERATED ALWAYS AS IDENTITY,
    order_id INTEGER NOT NULL REFERENCES planner.purchase_orders (id) ON DELETE CASCADE,
    revision INTEGER NOT NULL,
    recipients TEXT[] NOT NULL,
    contents JSONB NOT NULL,
    sent_at TIMESTAMP WITH TIME ZONE DEFAULT now() NOT NULL,
    sent_by TEXT NOT NULL,
    message_id TEXT REFERENCES planner.outbox (id) ON DELETE SET NULL,
    delivered_at TIMESTAMP WITH TIME ZONE,
    PRIMARY KEY (id),
    UNIQUE (message_id)
);
CREATE INDEX order_mails_order ON planner.order_mails (order_id);

ALTER TABLE planner.item_plans ADD COLUMN passing_lack DOUBLE PRECISION, ADD COLUMN most_for_source DOUBLE PRECISION;

CREATE TABLE planner.plan_advice (
    run_id INTEGER NOT NULL,
    item_id INTEGER NOT NULL,
    order_id INTEGER NOT NULL,
    ordered_item_id INTEGER NOT NULL,
    due_date DATE NOT NULL,
    advice TEXT NOT NULL,
    quantity DOUBLE PRECISION NOT NULL,
    needed_on DATE,
    units_at_risk DOUBLE PRECISION,
    sales_at_risk DOUBLE PRECISION
);
CREATE INDEX plan_advice_item ON planner.plan_advice (run_id, item_id);

CREATE TABLE planner.revised_plans (
    item_id INTEGER NOT NULL,
    revised_at TIMESTAMP WITH TIME ZONE DEFAULT clock_timestamp() NOT NULL,
    supplier_id INTEGER,
    from_location_id INTEGER,
    on_hand DOUBLE PRECISION,
    reserved DOUBLE PRECISION,
    linked_position DOUBLE PRECISION,
    downstream_position DOUBLE PRECISION,
    inventory_position DOUBLE PRECISION,
    reorder_point DOUBLE PRECISION,
    order_quantity DOUBLE PRECISION,
    days_of_cover DOUBLE PRECISION,
    stockout_date DATE,
    alerts TEXT[],
    PRIMARY KEY (item_id)
);

ALTER TABLE planner.alerts
    ADD COLUMN order_id INTEGER,
    ADD COLUMN due_date DATE,
    ADD COLUMN late_quantity DOUBLE PRECISION,
    ADD COLUMN units_at_risk DOUBLE PRECISION,
    ADD COLUMN sales_at_risk DOUBLE PRECISION;

ALTER TABLE planner.alert_changes
    DROP CONSTRAINT alert_changes_change_check,
    ADD CHECK (change IN ('acknowledged', 'snoozed', 'ordered', 'woken', 'reopened', 'order_changed'));

ANALYZE planner.lead_time_receipts, planner.purchase_orders;
