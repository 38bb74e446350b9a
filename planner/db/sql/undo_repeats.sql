-- Later files of the same kind that vouch for what the import left: one that repeated stored rows,
-- unless the two are about different SKUs, or one that was the whole list after the import had removed
-- some of it. Demand and stock are not among the first, since their repeated days are recorded.
WITH named_skus AS (
    SELECT entry_id, ids FROM planner.journal_ids WHERE table_name = 'skus' AND change = 'named' AND NOT isempty(ids)
)
SELECT since.id AS import_id, since.name
FROM planner.import_log AS own
JOIN planner.import_log AS since ON since.id > own.id AND since.kind = own.kind AND since.action = 'import'
WHERE own.id = %(import_id)s AND since.undo_entry_id IS NULL AND (
    since.replaces AND own.removed + own.closed > 0
    OR since.unchanged > 0 AND own.added + own.changed > 0
        AND NOT EXISTS (SELECT FROM planner.journal_days WHERE entry_id = since.entry_id AND change = 'named')
        AND NOT EXISTS (
            SELECT FROM named_skus AS ours, named_skus AS theirs
            WHERE (ours.entry_id, theirs.entry_id) = (own.entry_id, since.entry_id) AND NOT ours.ids && theirs.ids
        )
)
ORDER BY since.id DESC
