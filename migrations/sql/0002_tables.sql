ALTER TABLE planner.alerts
    ADD COLUMN snoozed_until DATE CHECK (snoozed_until BETWEEN '1900-01-01' AND '2199-12-31');
UPDATE planner.alerts SET state = 'open' WHERE state = 'snoozed';
ALTER TABLE planner.alerts
    ADD CONSTRAINT snoozed_has_date CHECK ((state = 'snoozed') = (snoozed_until IS NOT NULL));

CREATE TABLE planner.alert_changes (
    id INTEGER GENERATED ALWAYS AS IDENTITY,
    alert_id INTEGER NOT NULL,
    change TEXT NOT NULL CHECK (change IN ('acknowledged', 'snoozed', 'ordered', 'woken', 'reopened')),
    changed_at TIMESTAMP WITH TIME ZONE DEFAULT now() NOT NULL,
    changed_by TEXT,
    detail TEXT,
    during_run INTEGER,
    PRIMARY KEY (id),
    FOREIGN KEY(alert_id) REFERENCES planner.alerts (id) ON DELETE CASCADE
);
CREATE INDEX alert_changes_alert ON planner.alert_changes (alert_id);

CREATE TABLE planner.channels (
    id INTEGER GENERATED ALWAYS AS IDENTITY,
    name TEXT NOT NULL CHECK (length(name) BETWEEN 1 AND 255 AND name = btrim(name) AND name !~ '[\x01-\x1f]'),
    key TEXT COLLATE "C" GENERATED ALWAYS AS (planner.code_key(name)) STORED,
    url TEXT NOT NULL,
    signing_secret TEXT,
    supplier TEXT CHECK (length(supplier) BETWEEN 1 AND 255 AND supplier = btrim(supplier) AND supplier !~ '[\x01-\x1f]'),
    location TEXT CHECK (length(location) BETWEEN 1 AND 255 AND location = btrim(location) AND location !~ '[\x01-\x1f]'),
    PRIMARY KEY (id),
    UNIQUE (key)
);

CREATE TABLE planner.outbox (
    position BIGINT GENERATED ALWAYS AS IDENTITY,
    id TEXT NOT NULL,
    channel_id INTEGER NOT NULL,
    type TEXT NOT NULL,
    title TEXT NOT NULL,
    body TEXT NOT NULL,
    state TEXT DEFAULT 'pending' NOT NULL CHECK (state IN ('pending', 'delivered', 'failed')),
    created_at TIMESTAMP WITH TIME ZONE DEFAULT now() NOT NULL,
    attempts INTEGER DEFAULT '0' NOT NULL,
    next_attempt_at TIMESTAMP WITH TIME ZONE,
    delivered_at TIMESTAMP WITH TIME ZONE,
    last_error TEXT,
    PRIMARY KEY (position),
    CONSTRAINT pending_has_next_attempt CHECK ((state = 'pending') = (next_attempt_at IS NOT NULL)),
    UNIQUE (id),
    FOREIGN KEY(channel_id) REFERENCES planner.channels (id) ON DELETE CASCADE
);
CREATE INDEX outbox_pending ON planner.outbox (channel_id) WHERE state = 'pending';

CREATE TABLE planner.late_feeds (
    location_id INTEGER NOT NULL,
    detail TEXT NOT NULL,
    PRIMARY KEY (location_id),
    FOREIGN KEY(location_id) REFERENCES planner.locations (id) ON DELETE CASCADE
);

CREATE TABLE planner.schedule_slots (
    slot TIMESTAMP WITH TIME ZONE NOT NULL,
    claimed_at TIMESTAMP WITH TIME ZONE DEFAULT now() NOT NULL,
    attempts INTEGER NOT NULL,
    retry_at TIMESTAMP WITH TIME ZONE,
    PRIMARY KEY (slot)
);

CREATE TABLE planner.heartbeat (
    only_row BOOLEAN DEFAULT true NOT NULL CHECK (only_row),
    seen_at TIMESTAMP WITH TIME ZONE DEFAULT now() NOT NULL,
    schedule TEXT NOT NULL,
    timezone TEXT NOT NULL,
    PRIMARY KEY (only_row)
);
