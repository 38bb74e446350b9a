-- The triggers that keep the journal, whoever writes. They run with the owner's rights, so that a role
-- which may write a table needs none to the journal. Settings of the transaction steer them:
--
--   planner.who, planner.via   whom the entry is recorded under, if not the database role
--   planner.import             the id of the import in hand, whose old values must all be kept
--   planner.journal            'off' while data is put back, or only tried out

CREATE FUNCTION planner.journal_is_on() RETURNS boolean LANGUAGE sql STABLE
RETURN current_setting('planner.journal', true) IS DISTINCT FROM 'off';

CREATE FUNCTION planner.is_importing() RETURNS boolean LANGUAGE sql STABLE
RETURN coalesce(current_setting('planner.import', true), '') <> '';

-- The transaction's entry, which its first change makes.
CREATE FUNCTION planner.journal_entry(affects_plan boolean DEFAULT true) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    entry bigint := nullif(current_setting('planner.entry', true), '');
BEGIN
    IF entry IS NULL THEN
        INSERT INTO planner.journal (made_by, via, seen_by_run)
        VALUES (
            coalesce(nullif(current_setting('planner.who', true), ''), session_user),
            coalesce(nullif(current_setting('planner.via', true), ''), 'sql'),
            CASE WHEN NOT affects_plan THEN 0 END
        )
        RETURNING id INTO entry;
        PERFORM set_config('planner.entry', entry::text, true);
    END IF;
    RETURN entry;
END $$;

-- Rows with one subject make sense only together, so a change to one of them touches them all.
CREATE FUNCTION planner.journal_subject(table_name text, fields jsonb) RETURNS text LANGUAGE plpgsql STABLE AS $$
BEGIN
    IF table_name = 'line_terms' THEN
        fields := fields || jsonb_build_object('po', (
            SELECT po FROM planner.purchase_orders WHERE id = (fields ->> 'order_id')::integer
        ));
    END IF;
    RETURN CASE
        WHEN table_name IN ('lead_time_receipts', 'settled_parts', 'line_terms')
            THEN jsonb_build_array('line', fields -> 'item_id', ltrim(planner.code_key(fields ->> 'po'), ''''))
        WHEN table_name IN ('offers', 'further_offers')
            THEN jsonb_build_array('offers', fields -> 'sku_id', fields -> 'supplier_id')
        ELSE jsonb_build_array(table_name, CASE table_name
            WHEN 'policy_settings' THEN jsonb_build_array(
                fields -> 'sku_id', fields -> 'location_id', fields -> 'category_key', fields -> 'supplier_id', fields -> 'abc'
            )
            WHEN 'events' THEN jsonb_build_array(
                fields -> 'key', fields -> 'sku_id', fields -> 'category_key', fields -> 'location_id', fields -> 'start_date'
            )
            WHEN 'exclusions' THEN jsonb_build_array(fields -> 'item_id', fields -> 'day')
            WHEN 'closures' THEN jsonb_build_array(fields -> 'supplier_id', fields -> 'start_date')
            WHEN 'layouts' THEN jsonb_build_array(fields -> 'kind', fields -> 'header_key')
            WHEN 'skipped_rows' THEN jsonb_build_array(fields -> 'kind', fields -> 'file')
            WHEN 'kits' THEN fields -> 'kit_id'
            WHEN 'supply_routes' THEN fields -> 'location_id'
            WHEN 'supplier_terms' THEN fields -> 'supplier_id'
            WHEN 'rates' THEN fields -> 'currency'
            WHEN 'preferences' THEN fields -> 'name'
            ELSE fields -> 'id'
        END)
    END;
END $$;

-- The codes are written out, since the journal outlives what it speaks of.
CREATE FUNCTION planner.journal_row(its_table text, old_fields jsonb, new_fields jsonb) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    entry bigint := planner.journal_entry(its_table NOT IN ('tokens', 'layouts'));
    fields jsonb := coalesce(old_fields, new_fields);
    its_sku integer := coalesce(fields ->> 'sku_id', fields ->> 'kit_id');
    its_location integer := fields ->> 'location_id';
    its_supplier integer := CASE WHEN its_table <> 'skus' THEN fields ->> 'supplier_id' END;
BEGIN
    IF fields ->> 'item_id' IS NOT NULL THEN
        SELECT sku_id, location_id INTO its_sku, its_location
        FROM planner.items WHERE id = (fields ->> 'item_id')::integer;
    END IF;
    INSERT INTO planner.journal_rows (entry_id, table_name, subject, sku, location, supplier, old_row, new_row)
    VALUES (
        entry, its_table, planner.journal_subject(its_table, fields),
        coalesce(fields ->> 'sku', (SELECT sku FROM planner.skus WHERE id = its_sku)),
        coalesce(fields ->> 'location', (SELECT location FROM planner.locations WHERE id = its_location)),
        coalesce(fields ->> 'supplier', (SELECT supplier FROM planner.suppliers WHERE id = its_supplier)),
        planner.without_blanks(old_fields), planner.without_blanks(new_fields)
    );
END $$;

-- A token's hash stays out of the journal. A layout's options may hold nulls of their own.
CREATE FUNCTION planner.without_blanks(fields jsonb) RETURNS jsonb LANGUAGE sql IMMUTABLE
RETURN CASE WHEN fields ? 'options' THEN fields ELSE jsonb_strip_nulls(fields - 'secret_hash') END;

CREATE FUNCTION planner.journal_each_row() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET extra_float_digits = 1 AS $$
DECLARE
    old_fields jsonb := to_jsonb(OLD);
BEGIN
    -- What an import has itself added has no old value.
    IF planner.is_importing() AND old_fields ? 'id' AND EXISTS (
        SELECT FROM planner.journal_ids
        WHERE entry_id = (SELECT planner.journal_entry()) AND table_name = TG_TABLE_NAME AND change = 'added'
            AND ids @> (old_fields ->> 'id')::bigint
    ) THEN
        RETURN NULL;
    END IF;
    PERFORM planner.journal_row(TG_TABLE_NAME, old_fields, to_jsonb(NEW));
    RETURN NULL;
END $$;

CREATE FUNCTION planner.journal_truncated_rows() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET extra_float_digits = 1 AS $$
BEGIN
    EXECUTE format(
        'SELECT count(planner.journal_row(%1$L, to_jsonb(each), NULL)) FROM ONLY planner.%1$I AS each', TG_TABLE_NAME
    );
    RETURN NULL;
END $$;

-- New rows that come in bulk are kept as ranges of ids, which take next to no room.
CREATE FUNCTION planner.journal_new_ids() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM added) THEN
        RETURN NULL;
    ELSIF planner.is_importing() THEN
        INSERT INTO planner.journal_ids (entry_id, table_name, change, ids)
        SELECT planner.journal_entry(), TG_TABLE_NAME, 'added', range_agg(int8range(id, id, '[]')) FROM added;
    ELSE
        PERFORM planner.journal_entry();
    END IF;
    RETURN NULL;
END $$;

-- The tables with a row for each item and day are too large for all that. Their keys are kept as bits:
-- one number has a block of 64 days of one item.
CREATE FUNCTION planner.day_block(day date) RETURNS integer LANGUAGE sql IMMUTABLE
RETURN (day - date '1900-01-01') / 64;

CREATE FUNCTION planner.day_bit(day date) RETURNS bigint LANGUAGE sql IMMUTABLE
RETURN 1::bigint << ((day - date '1900-01-01') % 64);

CREATE FUNCTION planner.block_start(block integer) RETURNS date LANGUAGE sql IMMUTABLE
RETURN date '1900-01-01' + block * 64;

-- It gives a statement and does not run it, since only a trigger itself can read its transition table.
CREATE FUNCTION planner.days_into_journal(table_name text, change text, relation text) RETURNS text
LANGUAGE sql STABLE
RETURN format(
    $$
    INSERT INTO planner.journal_days (entry_id, table_name, change, part, item_ids, blocks, days, old_rows)
    SELECT planner.journal_entry(), %1$L, %2$L, part, array_agg(item_id), array_agg(block), array_agg(days),
        json_agg(old_rows) FILTER (WHERE old_rows IS NOT NULL)
    FROM (
        SELECT item_id, planner.day_block(day) AS block, %4$s::text COLLATE "C" AS part,
            bit_or(planner.day_bit(day)) AS days, %5$s::json AS old_rows
        FROM %3$s AS each GROUP BY 1, 2, 3 ORDER BY 1, 2
    ) AS blocks
    GROUP BY part, item_id / 1024  -- so that no value grows too large
    $$,
    table_name, change, relation,
    CASE WHEN table_name IN ('demand_observations', 'sales_lines') THEN 'source'
        WHEN table_name = 'own_forecasts' THEN 'period' ELSE '''''' END,
    CASE WHEN change IN ('changed', 'removed') AND planner.is_importing() THEN 'json_agg(each)' ELSE 'NULL' END
);

CREATE FUNCTION planner.journal_days() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET extra_float_digits = 1 AS $$
BEGIN
    IF TG_OP = 'TRUNCATE' THEN
        EXECUTE planner.days_into_journal(TG_TABLE_NAME, 'removed', format('planner.%I', TG_TABLE_NAME));
    ELSIF NOT EXISTS (SELECT FROM written) THEN
        RETURN NULL;
    ELSIF TG_OP = 'INSERT' AND NOT planner.is_importing() THEN
        PERFORM planner.journal_entry();  -- no undo removes such a row, and many are written one by one
    ELSE
        EXECUTE planner.days_into_journal(TG_TABLE_NAME, TG_ARGV[0], 'written');
    END IF;
    RETURN NULL;
END $$;

REVOKE ALL ON FUNCTION planner.journal_entry, planner.journal_row FROM PUBLIC;

DO $$
DECLARE
    catalogue CONSTANT text[] := '{skus, items, locations, suppliers, purchase_orders}';
    in_bulk CONSTANT text[] := '{lead_time_receipts, settled_parts, offers, further_offers, skipped_rows}';
    one_by_one CONSTANT text[] := '{policy_settings, preferences, events, exclusions, kits, supply_routes, rates,
        supplier_terms, closures, line_terms, layouts, tokens}';
    by_day CONSTANT text[] := '{demand_observations, sales_lines, stock_figures, stockouts, own_forecasts}';
    name text;
BEGIN
    FOREACH name IN ARRAY catalogue || in_bulk || one_by_one LOOP
        EXECUTE format($create$
            CREATE TRIGGER journal_update AFTER UPDATE ON planner.%1$I FOR EACH ROW
            WHEN (planner.journal_is_on() AND OLD IS DISTINCT FROM NEW) EXECUTE FUNCTION planner.journal_each_row();
            CREATE TRIGGER journal_delete AFTER DELETE ON planner.%1$I FOR EACH ROW
            WHEN (planner.journal_is_on()) EXECUTE FUNCTION planner.journal_each_row();
            CREATE TRIGGER journal_truncate BEFORE TRUNCATE ON planner.%1$I FOR EACH STATEMENT
            WHEN (planner.journal_is_on()) EXECUTE FUNCTION planner.journal_truncated_rows()
        $create$, name);
    END LOOP;
    FOREACH name IN ARRAY catalogue || in_bulk LOOP
        EXECUTE format($create$
            CREATE TRIGGER journal_ids AFTER INSERT ON planner.%I REFERENCING NEW TABLE AS added FOR EACH STATEMENT
            WHEN (planner.journal_is_on()) EXECUTE FUNCTION planner.journal_new_ids()
        $create$, name);
    END LOOP;
    FOREACH name IN ARRAY in_bulk || one_by_one LOOP
        EXECUTE format($create$
            CREATE TRIGGER journal_insert AFTER INSERT ON planner.%I FOR EACH ROW
            WHEN (planner.journal_is_on() %s) EXECUTE FUNCTION planner.journal_each_row()
        $create$, name, CASE WHEN name = ANY (in_bulk) THEN 'AND NOT planner.is_importing()' END);
    END LOOP;
    FOREACH name IN ARRAY by_day LOOP
        EXECUTE format($create$
            CREATE TRIGGER journal_insert AFTER INSERT ON planner.%1$I REFERENCING NEW TABLE AS written
            FOR EACH STATEMENT WHEN (planner.journal_is_on()) EXECUTE FUNCTION planner.journal_days('added');
            CREATE TRIGGER journal_update AFTER UPDATE ON planner.%1$I REFERENCING OLD TABLE AS written
            FOR EACH STATEMENT WHEN (planner.journal_is_on()) EXECUTE FUNCTION planner.journal_days('changed');
            CREATE TRIGGER journal_delete AFTER DELETE ON planner.%1$I REFERENCING OLD TABLE AS written
            FOR EACH STATEMENT WHEN (planner.journal_is_on()) EXECUTE FUNCTION planner.journal_days('removed');
            CREATE TRIGGER journal_truncate BEFORE TRUNCATE ON planner.%1$I
            FOR EACH STATEMENT WHEN (planner.journal_is_on()) EXECUTE FUNCTION planner.journal_days()
        $create$, name);
    END LOOP;
END $$;

-- An order's history goes with a SKU that is removed, and must come back with it.
CREATE TRIGGER journal_delete AFTER DELETE ON planner.order_changes FOR EACH ROW
WHEN (planner.journal_is_on() AND planner.is_importing()) EXECUTE FUNCTION planner.journal_each_row();
