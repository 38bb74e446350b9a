CREATE TABLE planner.source_settings (
    id INTEGER GENERATED ALWAYS AS IDENTITY,
    name TEXT NOT NULL CHECK (length(name) BETWEEN 1 AND 255 AND name = btrim(name) AND name !~ '[\x01-\x1f]'),
    key TEXT COLLATE "C" GENERATED ALWAYS AS (planner.code_key(name)) STORED,
    url TEXT NOT NULL,
    address TEXT NOT NULL,
    queries JSONB NOT NULL,
    flags JSONB NOT NULL,
    bookmark JSONB,
    first_sale DATE,
    tried_at TIMESTAMP WITH TIME ZONE,
    error TEXT,
    PRIMARY KEY (id),
    UNIQUE (key)
);

CREATE TABLE planner.syncs (
    import_id INTEGER NOT NULL,
    source_id INTEGER,
    read_at TIMESTAMP WITH TIME ZONE DEFAULT now() NOT NULL,
    sizes JSONB NOT NULL,
    summary TEXT NOT NULL,
    PRIMARY KEY (import_id),
    FOREIGN KEY(import_id) REFERENCES planner.import_log (id) ON DELETE CASCADE,
    FOREIGN KEY(source_id) REFERENCES planner.source_settings (id) ON DELETE SET NULL
);

CREATE TABLE planner.source_rows (
    source_id INTEGER NOT NULL,
    kind TEXT COLLATE "C" NOT NULL,
    sku_id INTEGER NOT NULL,
    other_id INTEGER NOT NULL,
    po_key TEXT COLLATE "C" NOT NULL,
    came_in INTEGER,
    gone_in INTEGER,
    PRIMARY KEY (source_id, kind, sku_id, other_id, po_key),
    FOREIGN KEY(source_id) REFERENCES planner.source_settings (id) ON DELETE CASCADE
);

CREATE TABLE planner.pushed_orders (
    order_id INTEGER NOT NULL,
    location TEXT NOT NULL,
    token TEXT NOT NULL,
    source TEXT NOT NULL,
    remote_id INTEGER,
    remote_name TEXT,
    PRIMARY KEY (order_id, location),
    FOREIGN KEY(order_id) REFERENCES planner.purchase_orders (id) ON DELETE CASCADE,
    UNIQUE (token)
);

CREATE INDEX syncs_source ON planner.syncs (source_id, import_id);

ALTER TABLE planner.order_changes DROP CONSTRAINT order_changes_change_check, ADD CHECK (change IN (
    'recorded', 'changed', 'rescheduled', 'cancelled', 'reopened', 'received', 'taken_back',
    'shipped', 'not_shipped', 'sent', 'withdrawn', 'pushed'
));

CREATE VIEW planner.sources AS
SELECT name, address,
    CASE
        WHEN error IS NOT NULL THEN 'failed'
        WHEN tried_at IS NULL THEN 'new'
        WHEN NOT EXISTS (SELECT FROM planner.syncs WHERE source_id = source.id AND read_at = tried_at) THEN 'unfinished'
        WHEN standing.read_at = tried_at THEN 'synced'
        ELSE 'undone'
    END AS state,
    standing.read_at AS synced_at, standing.import_id, tried_at, error, standing.summary
FROM planner.source_settings AS source
LEFT JOIN LATERAL (
    SELECT syncs.* FROM planner.syncs JOIN planner.import_log ON import_log.id = import_id
    WHERE source_id = source.id AND undo_entry_id IS NULL
    ORDER BY import_id DESC LIMIT 1
) AS standing ON true;

COMMENT ON VIEW planner.sources IS 'Each system that is synced, without its secrets.';
COMMENT ON COLUMN planner.sources.name IS 'The name that `planner sync` takes.';
COMMENT ON COLUMN planner.sources.address IS 'Its URL, with the login masked.';
COMMENT ON COLUMN planner.sources.state IS 'new, synced, failed, undone, or unfinished if the last sync is under way or was cut off.';
COMMENT ON COLUMN planner.sources.synced_at IS 'When the stored data was read from it.';
COMMENT ON COLUMN planner.sources.import_id IS 'That sync''s row in the view imports.';
COMMENT ON COLUMN planner.sources.tried_at IS 'When the last sync began.';
COMMENT ON COLUMN planner.sources.error IS 'Why the last sync failed.';
COMMENT ON COLUMN planner.sources.summary IS 'What the sync of synced_at changed, and its notes.';

COMMENT ON COLUMN planner.imports.via IS 'command, page, api, inbox or schedule.';
COMMENT ON COLUMN planner.imports.kind IS 'The kind of data, such as demand, or sync for all that a source gave.';
COMMENT ON COLUMN planner.imports.file IS 'The name of the file or the source. For a removal, the words that chose its rows.';
COMMENT ON COLUMN planner.changes.via IS 'command, page, api, inbox, schedule or sql.';
COMMENT ON COLUMN planner.order_history.change IS 'recorded, changed, rescheduled, cancelled, reopened, received, taken_back, shipped, not_shipped, sent, withdrawn or pushed.';
