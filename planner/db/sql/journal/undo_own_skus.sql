-- The SKUs that the import made, and that nobody has changed since.
SELECT id FROM (
    SELECT generate_series(lower(span), upper(span) - 1) AS id FROM planner.journal_ids, unnest(ids) AS span
    WHERE entry_id = %(entry_id)s AND table_name = 'skus' AND change = 'added'
) AS own
WHERE planner.journal_subject('skus', jsonb_build_object('id', id)) NOT IN (SELECT subject FROM pg_temp.touched_rows)
