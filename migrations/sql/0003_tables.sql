CREATE TABLE planner.tokens (
    id INTEGER GENERATED ALWAYS AS IDENTITY,
    name TEXT NOT NULL CHECK (length(name) BETWEEN 1 AND 255 AND name = btrim(name) AND name !~ '[\x01-\x1f]'),
    key TEXT COLLATE "C" GENERATED ALWAYS AS (planner.code_key(name)) STORED,
    role TEXT NOT NULL CHECK (role IN ('viewer', 'buyer', 'admin')),
    secret_hash TEXT NOT NULL,
    created_at TIMESTAMP WITH TIME ZONE DEFAULT now() NOT NULL,
    PRIMARY KEY (id),
    UNIQUE (key),
    UNIQUE (secret_hash)
);

CREATE TABLE planner.sessions (
    secret_hash TEXT NOT NULL,
    token_id INTEGER NOT NULL,
    started_at TIMESTAMP WITH TIME ZONE DEFAULT now() NOT NULL,
    PRIMARY KEY (secret_hash),
    FOREIGN KEY(token_id) REFERENCES planner.tokens (id) ON DELETE CASCADE
);
