-- Later files of the same kind that vouch for what the import left: one that repeated stored rows,
-- unless the two are about different SKUs, or one that was the whole list after the import had removed
-- some of it. Demand and stock are not among the first, since their repeated days are recorded.
WITH named_skus AS (
    SELECT entry_id, ids FROM planner.journal_ids WHERE table_name = 'skus' AND change = 'named' AND NOT isempty(ids)
),
logged AS (  -- a sync has several kinds
    SELECT import_log.*, CASE WHEN sizes IS NULL THEN ARRAY[kind] ELSE ARRAY(SELECT jsonb_object_keys(sizes)) END AS kinds
    FROM planner.import_log LEFT JOIN planner.syncs ON syncs.import_id = import_log.id
    WHERE import_log.id >= %(import_id)s
)
SELECT since.id AS import_id, since.name
FROM logged AS own
JOIN logged AS since ON since.id > own.id AND since.kinds && own.kinds AND since.action = 'import'
WHERE own.id = %(import_id)s AND since.undo_entry_id IS NULL AND (
    since.replaces AND own.removed + own.closed > 0
    OR since.unchanged > 0 AND own.added + own.changed > 0
        AND CASE WHEN since.kind = 'sync'
            THEN since.kinds && ARRAY(SELECT unnest(own.kinds) EXCEPT VALUES ('demand'), ('stock'), ('stockouts'))
            ELSE NOT EXISTS (SELECT FROM planner.journal_days WHERE entry_id = since.entry_id AND change = 'named')
        END
        AND NOT EXISTS (
            SELECT FROM named_skus AS ours, named_skus AS theirs
            WHERE (ours.entry_id, theirs.entry_id) = (own.entry_id, since.entry_id) AND NOT ours.ids && theirs.ids
        )
)
ORDER BY since.id DESC
