-- A long import is dated by its end. One that changed nothing does not make the plan old.
UPDATE planner.journal SET made_at = clock_timestamp(), seen_by_run = CASE WHEN NOT EXISTS (
    SELECT FROM (
        SELECT table_name FROM planner.journal_rows WHERE entry_id = %(entry_id)s
        UNION ALL SELECT table_name FROM planner.journal_ids WHERE entry_id = %(entry_id)s AND change <> 'named'
        UNION ALL SELECT table_name FROM planner.journal_days WHERE entry_id = %(entry_id)s AND change <> 'named'
    ) AS written
    WHERE table_name NOT IN ('layouts', 'skipped_rows')
) THEN 0 END
WHERE id = %(entry_id)s
