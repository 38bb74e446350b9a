-- What undone imports have made, unless an import that stands has named it, or anyone has changed it.
CREATE TEMPORARY TABLE made ON COMMIT DROP AS
WITH undone AS (
    SELECT table_name, range_agg(ids) AS ids, min(entry_id) AS since
    FROM planner.journal_ids JOIN planner.import_log USING (entry_id)
    WHERE undo_entry_id IS NOT NULL AND change = 'added'
        AND table_name IN ('skus', 'items', 'locations', 'suppliers', 'purchase_orders')
    GROUP BY table_name
),
not_standing AS (
    SELECT unnest(ARRAY[entry_id, undo_entry_id]) AS entry_id FROM planner.import_log WHERE undo_entry_id IS NOT NULL
),
wanted AS (
    SELECT table_name, journal_ids.ids FROM undone JOIN planner.journal_ids USING (table_name)
    WHERE id > since AND change = 'named' AND entry_id NOT IN (TABLE not_standing)
    UNION ALL
    SELECT table_name, multirange(int8range(row_id, row_id, '[]'))
    FROM undone JOIN planner.journal_rows USING (table_name), CAST(old_row ->> 'id' AS bigint) AS row_id
    WHERE id > since AND row_id IS NOT NULL AND entry_id NOT IN (TABLE not_standing)
)
SELECT table_name, id
FROM undone,
    unnest(ids - coalesce((SELECT range_agg(ids) FROM wanted WHERE table_name = undone.table_name), '{}')) AS span,
    generate_series(lower(span), upper(span) - 1) AS id
