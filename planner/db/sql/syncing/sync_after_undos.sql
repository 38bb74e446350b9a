-- What came in a sync that was undone never came, and what went in one is back.
WITH undone AS (SELECT id FROM planner.import_log WHERE undo_entry_id IS NOT NULL),
never_came AS (DELETE FROM planner.source_rows WHERE source_id = %(source_id)s AND came_in IN (TABLE undone))
UPDATE planner.source_rows SET gone_in = NULL
WHERE source_id = %(source_id)s AND gone_in IN (TABLE undone) AND (came_in IN (TABLE undone)) IS NOT TRUE
