-- What only an undo needs goes first, with what files and SQL have changed in bulk. The list of imports
-- and the other changes last longer.
WITH past_undo AS (
    SELECT id, via = 'sql' OR id IN (
        SELECT unnest(ARRAY[entry_id, undo_entry_id]) FROM planner.import_log WHERE action = 'import'
    ) AS is_bulk
    FROM planner.journal WHERE made_at < now() - %(undo_lasts)s
),
past_keeping AS (
    SELECT id FROM planner.journal WHERE made_at < now() - %(changes_last)s
),
of_days AS (DELETE FROM planner.journal_days WHERE entry_id IN (SELECT id FROM past_undo)),
of_ids AS (DELETE FROM planner.journal_ids WHERE entry_id IN (SELECT id FROM past_undo)),
of_rows AS (
    DELETE FROM planner.journal_rows
    WHERE entry_id IN (TABLE past_keeping) OR entry_id IN (SELECT id FROM past_undo WHERE is_bulk) AND table_name IN (
        'skus', 'items', 'offers', 'further_offers', 'lead_time_receipts', 'settled_parts', 'promised_lines',
        'skipped_rows'
    )
)
UPDATE planner.import_log SET has_old_values = false
WHERE has_old_values AND entry_id IN (SELECT id FROM past_undo)
