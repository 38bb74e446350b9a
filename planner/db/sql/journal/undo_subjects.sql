-- The subjects of the rows that the import and each later entry have written.
CREATE TEMPORARY TABLE subjects ON COMMIT DROP AS
WITH since AS (
    SELECT entry_id, table_name, subject, sku, supplier, location, (old_row ->> 'id')::bigint AS row_id
    FROM planner.journal_rows WHERE id > %(entry_id)s AND entry_id IN (TABLE pg_temp.later)
)
SELECT entry_id, table_name, subject, coalesce(sku, supplier, location) AS code, false AS is_made FROM since
UNION ALL
SELECT entry_id, table_name, subject, NULL, false FROM planner.journal_rows WHERE entry_id = %(entry_id)s
UNION ALL
-- Rows that it added, and that are no longer as it left them.
SELECT own.entry_id, table_name, subject, NULL, true
FROM planner.journal_ids AS own JOIN since USING (table_name)
WHERE own.entry_id = %(entry_id)s AND change = 'added' AND ids @> row_id
