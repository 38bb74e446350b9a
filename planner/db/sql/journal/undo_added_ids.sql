DELETE FROM ONLY {table} WHERE id = ANY (ARRAY(
    SELECT stored.id
    FROM planner.journal_ids, unnest(ids) AS span, LATERAL (
        SELECT * FROM ONLY {table} WHERE id >= lower(span) AND id < upper(span) OFFSET 0
    ) AS stored
    WHERE entry_id = %(entry_id)s AND table_name = {table_name} AND change = 'added' AND (
        NOT EXISTS (TABLE pg_temp.touched_rows)
        OR planner.journal_subject({table_name}, to_jsonb(stored)) NOT IN (SELECT subject FROM pg_temp.touched_rows)
    )
))
