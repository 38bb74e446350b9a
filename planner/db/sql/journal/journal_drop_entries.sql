-- The oldest entries go, with their imports. The latest import stays, so that its number is not used again.
DELETE FROM planner.journal
WHERE made_at < now() - %(changes_last)s AND seen_by_run IS NOT NULL AND NOT EXISTS (
    SELECT FROM planner.import_log
    WHERE import_log.id = (SELECT max(id) FROM planner.import_log) AND journal.id IN (entry_id, undo_entry_id)
)
