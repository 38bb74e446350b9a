-- Spell out the new rows that took the place of old ones, so that `changes` can show both sides.
SELECT count(planner.journal_row({table_name}, NULL, to_jsonb(stored)))
FROM planner.journal_ids, unnest(ids) AS span, LATERAL (
    SELECT * FROM ONLY {table} WHERE id >= lower(span) AND id < upper(span) OFFSET 0
) AS stored
WHERE entry_id = %(entry_id)s AND table_name = {table_name} AND change = 'added'
    AND planner.journal_subject({table_name}, to_jsonb(stored)) IN (
        SELECT subject FROM planner.journal_rows WHERE entry_id = %(entry_id)s AND old_row IS NOT NULL
    )
