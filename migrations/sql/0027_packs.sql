-- A copy of demand_observations that is quick to read. An item's packs are used only while it has a row
-- in packed_items with the present watch, and none in changed_demand. Any other item is read row by row,
-- so an empty copy is always right. That is why it need survive neither a crash nor a backup.

CREATE UNLOGGED TABLE planner.demand_packs (
    item_id integer NOT NULL,
    pack_start date NOT NULL,
    source text COLLATE "C" NOT NULL,
    first_day date NOT NULL,
    last_day date NOT NULL,
    -- Two 16-bit numbers for each day: that day, counted from pack_start, and its quantity. The lowest
    -- such number stands for the next of other_quantities, which are not small and whole.
    days bytea NOT NULL,
    other_quantities bytea NOT NULL,
    PRIMARY KEY (item_id, pack_start, source)
);
ALTER TABLE planner.demand_packs ALTER days SET STORAGE PLAIN, ALTER other_quantities SET STORAGE PLAIN;

CREATE UNLOGGED TABLE planner.packed_items (
    item_id integer PRIMARY KEY,
    first_day date,  -- null if it has no demand
    last_day date,
    watch bigint NOT NULL
);

-- Writers only add to it, so that they never wait for each other.
CREATE UNLOGGED TABLE planner.changed_demand (
    item_id integer NOT NULL,
    first_day date NOT NULL
);
CREATE INDEX changed_demand_item ON planner.changed_demand (item_id);

-- A pack holds 256 days. Longer ones would be quicker to read, but slower to correct.
CREATE FUNCTION planner.pack_start(day date) RETURNS date LANGUAGE sql IMMUTABLE
RETURN DATE '1900-01-01' + ((day - DATE '1900-01-01') & -256);

CREATE FUNCTION planner.packs_of(item integer, since date, until date)
RETURNS TABLE (pack_start date, source text, first_day date, last_day date, days bytea, other_quantities bytea)
LANGUAGE sql STABLE AS $$
    SELECT planner.pack_start(day), source, min(day), max(day),
        string_agg(int4send(
            (day - planner.pack_start(day)) << 16 | CASE WHEN is_small THEN quantity::integer & 65535 ELSE 32768 END
        ), NULL),
        coalesce(string_agg(float8send(quantity), NULL) FILTER (WHERE NOT is_small), '')
    FROM planner.demand_observations, LATERAL (SELECT quantity = trunc(quantity) AND abs(quantity) < 32768) AS kind (is_small)
    WHERE item_id = item AND day BETWEEN since AND until
    GROUP BY 1, 2 ORDER BY 1, 2
$$;

CREATE FUNCTION planner.note_changed_demand() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF TG_OP = 'TRUNCATE' THEN
        TRUNCATE planner.demand_packs, planner.packed_items, planner.changed_demand;
    ELSIF TG_LEVEL = 'ROW' THEN
        INSERT INTO planner.changed_demand
        SELECT * FROM (VALUES (OLD.item_id, OLD.day), (NEW.item_id, NEW.day)) AS sides (item_id, day)
        WHERE item_id IS NOT NULL;
    ELSE
        IF TG_OP <> 'INSERT' THEN
            INSERT INTO planner.changed_demand SELECT item_id, min(day) FROM old_rows GROUP BY item_id;
        END IF;
        IF TG_OP <> 'DELETE' THEN
            INSERT INTO planner.changed_demand SELECT item_id, min(day) FROM new_rows GROUP BY item_id;
        END IF;
    END IF;
    RETURN NULL;
END $$;
REVOKE ALL ON FUNCTION planner.note_changed_demand FROM PUBLIC;

CREATE TRIGGER packs_insert AFTER INSERT ON planner.demand_observations
REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION planner.note_changed_demand();
CREATE TRIGGER packs_update AFTER UPDATE ON planner.demand_observations
REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION planner.note_changed_demand();
CREATE TRIGGER packs_delete AFTER DELETE ON planner.demand_observations
REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION planner.note_changed_demand();
CREATE TRIGGER packs_truncate AFTER TRUNCATE ON planner.demand_observations
FOR EACH STATEMENT EXECUTE FUNCTION planner.note_changed_demand();
ALTER TABLE planner.demand_observations ENABLE ALWAYS TRIGGER packs_truncate;

-- Logical replication, and loaders that set session_replication_role, fire none of the first three.
CREATE TRIGGER packs_replicated AFTER INSERT OR UPDATE OR DELETE ON planner.demand_observations
FOR EACH ROW WHEN (current_setting('session_replication_role') = 'replica')
EXECUTE FUNCTION planner.note_changed_demand();
ALTER TABLE planner.demand_observations ENABLE REPLICA TRIGGER packs_replicated;

-- Stands for one unbroken spell in which those triggers have seen every write. Switching any of them off or
-- on rewrites its row of pg_trigger, and so gives another number. Null while one is off, or gone.
CREATE FUNCTION planner.demand_watch() RETURNS bigint LANGUAGE sql STABLE AS $$
    SELECT hashtextextended(string_agg(oid::text || ' ' || xmin::text, ' ' ORDER BY tgname), 0)
    FROM pg_trigger
    WHERE tgrelid = 'planner.demand_observations'::regclass AND starts_with(tgname, 'packs_') AND tgenabled <> 'D'
    HAVING count(*) = 5
$$;
