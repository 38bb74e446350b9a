DROP VIEW planner.customer_orders, planner.stock_lots;
DROP FUNCTION planner.shipping_items;

CREATE OR REPLACE VIEW planner.changes AS
WITH kinds (table_name, what, named_by) AS (
    VALUES ('policy_settings', 'setting', NULL), ('preferences', 'preference', 'name'), ('events', 'event', 'name'),
        ('exclusions', 'exclusion', NULL), ('supplier_terms', 'term', NULL), ('closures', 'closure', NULL),
        ('offers', 'offer', NULL), ('further_offers', 'offer', NULL), ('rates', 'rate', 'currency'),
        ('kits', 'kit', NULL), ('supply_routes', 'route', NULL), ('skus', 'sku', NULL),
        ('locations', 'location', NULL), ('tokens', 'token', 'name')
),
of_fields AS NOT MATERIALIZED (
    SELECT recorded.id, entry_id, what,
        CASE WHEN old_row IS NULL THEN 'added' WHEN new_row IS NULL THEN 'removed' ELSE 'changed' END AS change,
        sku, location, supplier,
        CASE WHEN what <> 'sku' THEN fields ->> 'category' END AS category, fields ->> 'abc' AS abc_class,
        coalesce(
            fields ->> named_by, fields ->> 'day',
            CASE WHEN what = 'offer' THEN 'from ' || (fields ->> 'min_order_quantity') END,
            (SELECT sku FROM planner.skus WHERE id = (fields ->> 'component_id')::integer)
        ) AS name,
        regexp_replace(field, '_id$', '') AS field, shown[1] AS old_value, shown[2] AS new_value
    FROM planner.journal_rows AS recorded
    JOIN kinds USING (table_name)
    CROSS JOIN LATERAL (SELECT coalesce(new_row, old_row) AS fields) AS latest
    CROSS JOIN LATERAL jsonb_object_keys(coalesce(old_row, '{}') || coalesce(new_row, '{}')) AS field
    CROSS JOIN LATERAL (
        SELECT ARRAY(
            SELECT coalesce(CASE field
                WHEN 'supplier_id' THEN (SELECT supplier FROM planner.suppliers WHERE id = value::integer)
                WHEN 'supplied_from_id' THEN (SELECT location FROM planner.locations WHERE id = value::integer)
                WHEN 'replaced_by_id' THEN (SELECT sku FROM planner.skus WHERE id = value::integer)
            END, value)
            FROM unnest(ARRAY[old_row ->> field, new_row ->> field]) AS value
        ) AS shown
    ) AS in_codes
    WHERE old_row -> field IS DISTINCT FROM new_row -> field
        AND field NOT IN ('id', 'key', 'category_key', 'item_id', 'sku_id', 'location_id', 'kit_id', 'component_id', 'created_at')
        AND (what = 'sku' OR field NOT IN ('supplier_id', 'category', 'abc'))
        AND (field IS DISTINCT FROM named_by OR num_nulls(old_row, new_row) = 0)
),
of_lines AS NOT MATERIALIZED (
    SELECT min(id) AS id, entry_id, sku, location, min(supplier) AS supplier,
        min(coalesce(new_row, old_row) ->> 'po') AS po,
        string_agg(planner.part_in_words(old_row), '; ' ORDER BY planner.part_in_words(old_row)) AS old_value,
        string_agg(planner.part_in_words(new_row), '; ' ORDER BY planner.part_in_words(new_row)) AS new_value
    FROM planner.journal_rows WHERE table_name IN ('lead_time_receipts', 'settled_parts')
    GROUP BY entry_id, subject, sku, location
),
every_change AS (
    SELECT * FROM of_fields
    UNION ALL
    SELECT id, entry_id, 'order',
        CASE WHEN old_value IS NULL THEN 'added' WHEN new_value IS NULL THEN 'removed' ELSE 'changed' END,
        sku, location, supplier, NULL, NULL, po, 'parts', old_value, new_value
    FROM of_lines WHERE old_value IS DISTINCT FROM new_value
)
SELECT every_change.id, made_at AS changed_at, made_by AS changed_by, via, done.id AS import_id,
    undone.id AS undone_import_id, what, change, sku, location, supplier, category, abc_class, every_change.name,
    field, old_value, new_value, every_change.entry_id
FROM every_change
JOIN planner.journal ON journal.id = every_change.entry_id
LEFT JOIN planner.import_log AS done ON done.entry_id = journal.id
LEFT JOIN planner.import_log AS undone ON undone.undo_entry_id = journal.id;

CREATE OR REPLACE FUNCTION planner.has_records(item planner.items) RETURNS boolean
LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN EXISTS (SELECT FROM planner.stock_figures WHERE item_id = item.id)
        OR EXISTS (SELECT FROM planner.demand_observations WHERE item_id = item.id)
        OR EXISTS (SELECT FROM planner.lead_time_receipts WHERE item_id = item.id)
        OR EXISTS (SELECT FROM planner.stockouts WHERE item_id = item.id)
        OR EXISTS (SELECT FROM planner.exclusions WHERE item_id = item.id)
        OR EXISTS (SELECT FROM planner.own_forecasts WHERE item_id = item.id)
        OR EXISTS (
            SELECT FROM planner.policy_settings
            WHERE sku_id = item.sku_id AND location_id = item.location_id
        );
END $$;

CREATE OR REPLACE FUNCTION planner.journal_subject(table_name text, fields jsonb) RETURNS text LANGUAGE plpgsql STABLE AS $$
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

DROP TABLE planner.promised_lines;
ALTER TABLE planner.stock_figures DROP lots;
ALTER TABLE planner.sales_lines DROP unshipped;
ALTER TABLE planner.supplier_terms DROP payment_days;
ALTER TABLE planner.skus DROP shelf_life_days, DROP active_until, DROP planned_like_id, DROP like_factor;
