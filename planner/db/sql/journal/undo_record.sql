-- An undo is a change too: the mirror of the import's, for the rows that it has taken back.
INSERT INTO planner.journal_rows (entry_id, table_name, subject, sku, location, supplier, old_row, new_row)
SELECT %(undo_entry_id)s, table_name, subject, sku, location, supplier, new_row, old_row
FROM planner.journal_rows
WHERE entry_id = %(entry_id)s AND table_name NOT IN ('items', 'skipped_rows')
    AND NOT EXISTS (SELECT FROM pg_temp.touched_rows WHERE subject = journal_rows.subject)
ORDER BY id DESC
