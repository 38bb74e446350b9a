CREATE OR REPLACE VIEW planner.changes AS
WITH kinds (table_name, what, named_by) AS (
    VALUES ('policy_settings', 'setting', NULL), ('preferences', 'preference', 'name'), ('events', 'event', 'name'),
        ('exclusions', 'exclusion', NULL), ('supplier_terms', 'term', NULL), ('closures', 'closure', NULL),
        ('offers', 'offer', NULL), ('further_offers', 'offer', NULL), ('rates', 'rate', 'currency'),
        ('kits', 'kit', NULL), ('supply_routes', 'route', NULL), ('skus', 'sku', NULL),
        ('locations', 'location', NULL), ('tokens', 'token', 'name'), ('people', 'person', 'name')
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
                WHEN 'planned_like_id' THEN (SELECT sku FROM planner.skus WHERE id = value::integer)
            END, value)
            FROM unnest(ARRAY[old_row ->> field, new_row ->> field]) AS value
        ) AS shown
    ) AS in_codes
    WHERE old_row -> field IS DISTINCT FROM new_row -> field
        AND field NOT IN ('id', 'key', 'category_key', 'item_id', 'sku_id', 'location_id', 'kit_id', 'component_id', 'created_at')
        AND (what = 'sku' OR field NOT IN ('supplier_id', 'category', 'abc'))
        AND (field IS DISTINCT FROM named_by OR num_nulls(old_row, new_row) = 0)
        AND (field <> 'manages_access' OR 'true' IN (old_row ->> field, new_row ->> field))
),
of_lines AS NOT MATERIALIZED (
    SELECT min(id) AS id, entry_id, sku, location, min(supplier) AS supplier,
        min(coalesce(new_row, old_row) ->> 'po') AS po,
        string_agg(planner.part_in_words(old_row), '; ' ORDER BY planner.part_in_words(old_row)) AS old_value,
        string_agg(planner.part_in_words(new_row), '; ' ORDER BY planner.part_in_words(new_row)) AS new_value
    FROM planner.journal_rows WHERE table_name IN ('lead_time_receipts', 'settled_parts')
    GROUP BY entry_id, subject, sku, location
),
of_promises AS NOT MATERIALIZED (
    SELECT min(id) AS id, entry_id, sku, location, min(coalesce(new_row, old_row) ->> 'order_number') AS order_number,
        string_agg((old_row ->> 'quantity') || ' due ' || (old_row ->> 'due_date'), '; ' ORDER BY old_row ->> 'due_date') AS old_value,
        string_agg((new_row ->> 'quantity') || ' due ' || (new_row ->> 'due_date'), '; ' ORDER BY new_row ->> 'due_date') AS new_value
    FROM planner.journal_rows
    WHERE table_name = 'promised_lines' AND coalesce(new_row, old_row) -> 'is_a_sale' = 'false'
    GROUP BY entry_id, subject, sku, location
),
every_change AS (
    SELECT * FROM of_fields
    UNION ALL
    SELECT id, entry_id, 'order',
        CASE WHEN old_value IS NULL THEN 'added' WHEN new_value IS NULL THEN 'removed' ELSE 'changed' END,
        sku, location, supplier, NULL, NULL, po, 'parts', old_value, new_value
    FROM of_lines WHERE old_value IS DISTINCT FROM new_value
    UNION ALL
    SELECT id, entry_id, 'customer_order',
        CASE WHEN old_value IS NULL THEN 'added' WHEN new_value IS NULL THEN 'removed' ELSE 'changed' END,
        sku, location, NULL, NULL, NULL, nullif(order_number, ''), 'lines', old_value, new_value
    FROM of_promises WHERE old_value IS DISTINCT FROM new_value
)
SELECT every_change.id, made_at AS changed_at, made_by AS changed_by, via, done.id AS import_id,
    undone.id AS undone_import_id, what, change, sku, location, supplier, category, abc_class, every_change.name,
    field, old_value, new_value, every_change.entry_id
FROM every_change
JOIN planner.journal ON journal.id = every_change.entry_id
LEFT JOIN planner.import_log AS done ON done.entry_id = journal.id
LEFT JOIN planner.import_log AS undone ON undone.undo_entry_id = journal.id;

COMMENT ON COLUMN planner.changes.what IS
    'setting, preference, event, exclusion, order, customer_order, term, closure, offer, rate, kit, route, sku, location, token or person.';
COMMENT ON COLUMN planner.changes.changed_by IS 'The person, the token, the user of the command, or the database role.';
COMMENT ON COLUMN planner.changes.name IS
    'Which one: the name of an event, token or person, an order''s number, a day, a currency, a component or a price break.';
COMMENT ON COLUMN planner.imports.imported_by IS 'The person, the token, or the user of the command.';
