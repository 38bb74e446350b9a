-- What it takes to plan a few items again without a full run. A crash empties the two tables together, and no
-- backup holds them: the next run is then a full one.

-- What the latest run learned from the whole catalogue, in a form that only the same code can read.
CREATE UNLOGGED TABLE planner.run_knowledge (
    run_id integer PRIMARY KEY,
    code text NOT NULL,
    knowledge text NOT NULL,
    currency text DEFAULT planner.own_currency()  -- one new offer can change which that is taken to be
);
ALTER TABLE planner.run_knowledge ALTER knowledge SET STORAGE EXTERNAL;

-- What has been written since the plan was made. Writers only add to it.
CREATE UNLOGGED TABLE planner.unplanned_changes (
    kind text NOT NULL CHECK (kind IN ('item', 'sku', 'supplier', 'all')),
    id integer,
    is_in_a_run boolean NOT NULL DEFAULT false
);

-- The arguments are the columns that say whom a row is about. A row with none of them is about all items.
CREATE FUNCTION planner.note_unplanned_change() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    most_rows CONSTANT integer := 5000;
    written jsonb[] := '{}';
BEGIN
    IF TG_OP IN ('UPDATE', 'DELETE') THEN
        written := ARRAY(SELECT to_jsonb(each) FROM old_rows AS each LIMIT most_rows);
    END IF;
    IF TG_OP IN ('UPDATE', 'INSERT') THEN
        written := written || ARRAY(SELECT to_jsonb(each) FROM new_rows AS each LIMIT most_rows);
    END IF;
    IF TG_OP = 'TRUNCATE' OR cardinality(written) >= most_rows THEN
        INSERT INTO planner.unplanned_changes (kind) VALUES ('all');
    ELSE
        INSERT INTO planner.unplanned_changes (kind, id)
        SELECT DISTINCT
            CASE WHEN id IS NULL THEN 'all' WHEN name = 'item_id' THEN 'item' WHEN name = 'supplier_id' THEN 'supplier'
                ELSE 'sku' END,
            id
        FROM unnest(written) AS each (fields)
        LEFT JOIN LATERAL (SELECT name, (fields ->> name)::integer AS id FROM unnest(TG_ARGV) AS name) AS named
            ON id IS NOT NULL;
    END IF;
    RETURN NULL;
END $$;
REVOKE ALL ON FUNCTION planner.note_unplanned_change FROM PUBLIC;

DO $$
DECLARE
    about record;
    create_trigger CONSTANT text :=
        'CREATE TRIGGER %I AFTER %s ON planner.%I %s FOR EACH STATEMENT EXECUTE FUNCTION planner.note_unplanned_change(%s)';
BEGIN
    FOR about IN
        SELECT unnest(tables::text[]) AS name, columns FROM (VALUES
            ('{demand_observations, sales_lines, stock_figures, stockouts, exclusions, own_forecasts, promised_lines,
                lead_time_receipts, line_terms}', 'item_id'),
            ('{items, offers, further_offers, events}', 'sku_id'),
            ('{skus}', 'id, replaced_by_id, planned_like_id'),
            ('{kits}', 'kit_id, component_id'),
            ('{policy_settings}', 'sku_id, supplier_id'),
            ('{supplier_terms, closures}', 'supplier_id'),
            ('{locations, supply_routes, rates, preferences}', '')
        ) AS each (tables, columns)
    LOOP
        EXECUTE format(create_trigger, 'replan_insert', 'INSERT', about.name, 'REFERENCING NEW TABLE AS new_rows', about.columns);
        EXECUTE format(
            create_trigger, 'replan_update', 'UPDATE', about.name, 'REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows', about.columns
        );
        EXECUTE format(
            create_trigger, 'replan_delete', 'DELETE', about.name, 'REFERENCING OLD TABLE AS old_rows',
            CASE WHEN about.name <> 'items' THEN about.columns END  -- only a full run drops the plan of one that is gone
        );
        EXECUTE format(create_trigger, 'replan_truncate', 'TRUNCATE', about.name, '', '');
    END LOOP;
END $$;

ALTER TABLE planner.item_plans ADD replanned_at timestamptz;
ALTER TABLE planner.inactive_stock ADD replanned_at timestamptz;
ALTER TABLE planner.run_log ADD replanned_at timestamptz, ADD replans integer NOT NULL DEFAULT 0;

CREATE OR REPLACE VIEW planner.runs AS
SELECT id, as_of, status, started_at, finished_at, items, below_reorder_point, to_buy, to_expedite,
    alerts_opened, alerts_resolved, warnings, error, replans, replanned_at
FROM planner.run_log;
COMMENT ON COLUMN planner.runs.replans IS 'Number of times that changed items have been planned again since, without a full run. The counts of items include that. The views outlook and scorecard do not.';
COMMENT ON COLUMN planner.runs.replanned_at IS 'Time of the last of those.';
