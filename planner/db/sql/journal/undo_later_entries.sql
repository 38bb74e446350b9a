-- The entries that have written anything since the import began. One that was undone no longer counts,
-- and nor does its undo.
CREATE TEMPORARY TABLE later ON COMMIT DROP AS
SELECT entry_id FROM planner.journal_rows WHERE id > %(entry_id)s
UNION SELECT entry_id FROM planner.journal_ids WHERE id > %(entry_id)s
UNION SELECT entry_id FROM planner.journal_days WHERE id > %(entry_id)s
EXCEPT SELECT %(entry_id)s
EXCEPT SELECT unnest(ARRAY[entry_id, undo_entry_id]) FROM planner.import_log WHERE undo_entry_id IS NOT NULL
