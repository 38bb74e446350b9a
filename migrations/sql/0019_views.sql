CREATE VIEW planner.imports AS
SELECT log.id, done.made_at AS imported_at, done.made_by AS imported_by, done.via, action, kind, name AS file,
    added, changed, unchanged, removed, closed, skipped, new_skus, new_locations, new_suppliers, warnings,
    CASE WHEN undo_entry_id IS NOT NULL THEN 'undone' WHEN has_old_values THEN 'stands' ELSE 'final' END AS state,
    undone.made_at AS undone_at, undone.made_by AS undone_by
FROM planner.import_log AS log
JOIN planner.journal AS done ON done.id = entry_id
LEFT JOIN planner.journal AS undone ON undone.id = undo_entry_id;

COMMENT ON VIEW planner.imports IS 'Each import, and each removal of stored rows.';
COMMENT ON COLUMN planner.imports.id IS 'The number that `planner undo` takes.';
COMMENT ON COLUMN planner.imports.imported_at IS 'When it was stored.';
COMMENT ON COLUMN planner.imports.imported_by IS 'The user of the command, or the name of the token.';
COMMENT ON COLUMN planner.imports.via IS 'command, page, api or inbox.';
COMMENT ON COLUMN planner.imports.action IS 'import or removal.';
COMMENT ON COLUMN planner.imports.kind IS 'The kind of data, such as demand.';
COMMENT ON COLUMN planner.imports.file IS 'The name of the file. For a removal, the words that chose its rows.';
COMMENT ON COLUMN planner.imports.added IS 'Stored rows that it added.';
COMMENT ON COLUMN planner.imports.changed IS 'Stored rows that it changed.';
COMMENT ON COLUMN planner.imports.unchanged IS 'Stored rows that it named, and that were the same already.';
COMMENT ON COLUMN planner.imports.removed IS 'Stored rows that it removed.';
COMMENT ON COLUMN planner.imports.closed IS 'Open order lines that it closed.';
COMMENT ON COLUMN planner.imports.skipped IS 'Bad rows of the file that were skipped.';
COMMENT ON COLUMN planner.imports.new_skus IS 'SKUs that it made.';
COMMENT ON COLUMN planner.imports.new_locations IS 'Locations that it made.';
COMMENT ON COLUMN planner.imports.new_suppliers IS 'Suppliers that it made.';
COMMENT ON COLUMN planner.imports.warnings IS 'Why it may have been the wrong file, a line for each reason.';
COMMENT ON COLUMN planner.imports.state IS 'stands, undone, or final once its old values are no longer kept.';
COMMENT ON COLUMN planner.imports.undone_at IS 'When it was taken back.';
COMMENT ON COLUMN planner.imports.undone_by IS 'Who took it back.';

-- One part of an order's line, as in "60 open, due 2026-03-09".
CREATE FUNCTION planner.part_in_words(part jsonb) RETURNS text LANGUAGE sql IMMUTABLE
RETURN (part ->> 'quantity') || ' ' || CASE
    WHEN part ? 'state' THEN part ->> 'state'
    WHEN part ? 'receipt_date' THEN 'received on ' || (part ->> 'receipt_date')
    WHEN part ? 'closed_at' THEN 'closed'
    ELSE 'open' || coalesce(', due ' || (part ->> 'due_date'), '')
        || CASE WHEN part -> 'shipped' = 'false' THEN ', not shipped' ELSE '' END
END;

CREATE VIEW planner.changes AS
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

COMMENT ON VIEW planner.changes IS 'Each field that was changed, by anyone and in any way, with its old and new value.';
COMMENT ON COLUMN planner.changes.id IS 'Rises with time. The fields that changed together share one.';
COMMENT ON COLUMN planner.changes.changed_at IS 'When.';
COMMENT ON COLUMN planner.changes.changed_by IS 'The user of the command, the name of the token, or the database role.';
COMMENT ON COLUMN planner.changes.via IS 'command, page, api, inbox or sql.';
COMMENT ON COLUMN planner.changes.import_id IS 'The import or removal that made the change, if any.';
COMMENT ON COLUMN planner.changes.undone_import_id IS 'The import or removal whose undoing made the change, if any.';
COMMENT ON COLUMN planner.changes.what IS
    'setting, preference, event, exclusion, order, term, closure, offer, rate, kit, route, sku, location or token.';
COMMENT ON COLUMN planner.changes.change IS 'added, changed or removed.';
COMMENT ON COLUMN planner.changes.sku IS 'The SKU that it is for, if any.';
COMMENT ON COLUMN planner.changes.location IS 'The location that it is for, if any.';
COMMENT ON COLUMN planner.changes.supplier IS 'The supplier that it is for, if any.';
COMMENT ON COLUMN planner.changes.category IS 'The category that a setting or an event is for, if any.';
COMMENT ON COLUMN planner.changes.abc_class IS 'The class that a setting is for, if any.';
COMMENT ON COLUMN planner.changes.name IS
    'Which one: the name of an event or token, an order''s number, a day, a currency, a component or a price break.';
COMMENT ON COLUMN planner.changes.field IS 'The setting or column. For an order it is parts: those of the line that changed.';
COMMENT ON COLUMN planner.changes.old_value IS 'As text. Null if there was none.';
COMMENT ON COLUMN planner.changes.new_value IS 'As text. Null if there is none.';
COMMENT ON COLUMN planner.changes.entry_id IS 'The changes of one transaction share one.';
