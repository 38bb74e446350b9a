CREATE TABLE planner.journal (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    made_at timestamptz NOT NULL DEFAULT now(),
    made_by text NOT NULL,
    via text NOT NULL,
    seen_by_run integer
);
CREATE INDEX journal_by_run ON planner.journal (seen_by_run);

CREATE TABLE planner.import_log (
    id integer PRIMARY KEY,
    entry_id bigint NOT NULL UNIQUE REFERENCES planner.journal (id) ON DELETE CASCADE,
    action text NOT NULL CHECK (action IN ('import', 'removal')),
    kind text NOT NULL,
    name text NOT NULL,
    replaces boolean NOT NULL DEFAULT false,
    added bigint NOT NULL DEFAULT 0,
    changed bigint NOT NULL DEFAULT 0,
    unchanged bigint NOT NULL DEFAULT 0,
    removed bigint NOT NULL DEFAULT 0,
    closed bigint NOT NULL DEFAULT 0,
    skipped bigint NOT NULL DEFAULT 0,
    new_skus bigint NOT NULL DEFAULT 0,
    new_locations bigint NOT NULL DEFAULT 0,
    new_suppliers bigint NOT NULL DEFAULT 0,
    warnings text,
    undo_entry_id bigint UNIQUE REFERENCES planner.journal (id) ON DELETE CASCADE,
    has_old_values boolean NOT NULL DEFAULT true
);
CREATE INDEX removals ON planner.import_log (id) WHERE action = 'removal';

CREATE TABLE planner.journal_rows (
    id bigint PRIMARY KEY DEFAULT nextval('planner.journal_id_seq'),
    entry_id bigint NOT NULL,
    table_name text NOT NULL,
    subject text COLLATE "C" NOT NULL,
    sku text COLLATE "C",
    location text COLLATE "C",
    supplier text COLLATE "C",
    old_row jsonb,
    new_row jsonb
);
CREATE INDEX journal_rows_entry ON planner.journal_rows (entry_id);
CREATE INDEX journal_rows_sku ON planner.journal_rows (sku);

CREATE TABLE planner.journal_ids (
    id bigint PRIMARY KEY DEFAULT nextval('planner.journal_id_seq'),
    entry_id bigint NOT NULL,
    table_name text NOT NULL,
    change text NOT NULL CHECK (change IN ('added', 'named')),
    ids int8multirange NOT NULL
);
CREATE INDEX journal_ids_entry ON planner.journal_ids (entry_id);

CREATE TABLE planner.journal_days (
    id bigint PRIMARY KEY DEFAULT nextval('planner.journal_id_seq'),
    entry_id bigint NOT NULL,
    table_name text NOT NULL,
    change text NOT NULL CHECK (change IN ('added', 'changed', 'removed', 'named')),
    part text COLLATE "C" NOT NULL,
    item_ids integer[] NOT NULL,
    blocks integer[] NOT NULL,
    days bigint[] NOT NULL,
    old_rows json
);
CREATE INDEX journal_days_entry ON planner.journal_days (entry_id);

-- The default is set apart, so that the stored rows are not rewritten.
ALTER TABLE planner.sales_lines ADD import_id integer;
ALTER TABLE planner.sales_lines ALTER import_id SET DEFAULT nullif(current_setting('planner.import', true), '')::integer;

-- Deleting an item or a SKU looks for it in each of these.
CREATE INDEX alerts_item ON planner.alerts (item_id);
CREATE INDEX line_terms_item ON planner.line_terms (item_id);
CREATE INDEX order_changes_item ON planner.order_changes (item_id);
CREATE INDEX kits_component ON planner.kits (component_id);
