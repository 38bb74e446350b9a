CREATE TABLE planner.people (
    id INTEGER GENERATED ALWAYS AS IDENTITY,
    name TEXT NOT NULL CHECK (length(name) BETWEEN 1 AND 255 AND name = btrim(name) AND name !~ '[\x01-\x1f]'),
    key TEXT COLLATE "C" GENERATED ALWAYS AS (planner.code_key(name)) STORED,
    role TEXT NOT NULL CHECK (role IN ('viewer', 'buyer', 'admin')),
    state TEXT NOT NULL CHECK (state IN ('invited', 'active', 'reset', 'revoked')),
    invited_by TEXT,
    created_at TIMESTAMP WITH TIME ZONE DEFAULT now() NOT NULL,
    link_made_at TIMESTAMP WITH TIME ZONE,
    password_set_at TIMESTAMP WITH TIME ZONE,
    PRIMARY KEY (id),
    UNIQUE (key)
);

CREATE TABLE planner.passwords (
    person_id INTEGER NOT NULL,
    secret_hash TEXT NOT NULL,
    used_at TIMESTAMP WITH TIME ZONE DEFAULT now() NOT NULL,
    PRIMARY KEY (person_id),
    FOREIGN KEY(person_id) REFERENCES planner.people (id) ON DELETE CASCADE
);

CREATE TABLE planner.password_links (
    person_id INTEGER NOT NULL,
    secret_hash TEXT NOT NULL,
    made_by TEXT,
    expires_at TIMESTAMP WITH TIME ZONE NOT NULL,
    PRIMARY KEY (person_id),
    UNIQUE (secret_hash),
    FOREIGN KEY(person_id) REFERENCES planner.people (id) ON DELETE CASCADE
);

CREATE TABLE planner.person_sessions (
    secret_hash TEXT NOT NULL,
    person_id INTEGER NOT NULL,
    started_at TIMESTAMP WITH TIME ZONE DEFAULT now() NOT NULL,
    PRIMARY KEY (secret_hash),
    FOREIGN KEY(person_id) REFERENCES planner.people (id) ON DELETE CASCADE
);

CREATE TABLE planner.known_browsers (
    secret_hash TEXT NOT NULL,
    person_id INTEGER NOT NULL,
    started_at TIMESTAMP WITH TIME ZONE DEFAULT now() NOT NULL,
    PRIMARY KEY (secret_hash),
    FOREIGN KEY(person_id) REFERENCES planner.people (id) ON DELETE CASCADE
);

CREATE TABLE planner.sign_in_failures (
    key TEXT NOT NULL,
    failures INTEGER NOT NULL,
    failed_at TIMESTAMP WITH TIME ZONE DEFAULT now() NOT NULL,
    PRIMARY KEY (key)
);

CREATE INDEX sign_in_failures_failed_at ON planner.sign_in_failures (failed_at);

-- No token that was given out gains the right. Whoever has the terminal has it anyway.
ALTER TABLE planner.tokens ADD COLUMN manages_access BOOLEAN DEFAULT false NOT NULL;
ALTER TABLE planner.tokens DISABLE TRIGGER journal_update;
UPDATE planner.tokens SET manages_access = true WHERE name = 'terminal';
ALTER TABLE planner.tokens ENABLE TRIGGER journal_update;

-- The entry is begun here, as one that leaves the plan up to date.
CREATE FUNCTION planner.journal_person() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET TimeZone = 'UTC' AS $$
BEGIN
    PERFORM planner.journal_entry(affects_plan => false);
    PERFORM planner.journal_row(TG_TABLE_NAME, to_jsonb(OLD) - 'invited_by', to_jsonb(NEW) - 'invited_by');
    RETURN NULL;
END $$;

CREATE TRIGGER journal_insert AFTER INSERT ON planner.people FOR EACH ROW
WHEN (planner.journal_is_on()) EXECUTE FUNCTION planner.journal_person();
CREATE TRIGGER journal_update AFTER UPDATE ON planner.people FOR EACH ROW
WHEN (planner.journal_is_on() AND OLD IS DISTINCT FROM NEW) EXECUTE FUNCTION planner.journal_person();
CREATE TRIGGER journal_delete AFTER DELETE ON planner.people FOR EACH ROW
WHEN (planner.journal_is_on()) EXECUTE FUNCTION planner.journal_person();
CREATE TRIGGER journal_truncate BEFORE TRUNCATE ON planner.people FOR EACH STATEMENT
WHEN (planner.journal_is_on()) EXECUTE FUNCTION planner.journal_truncated_rows();
