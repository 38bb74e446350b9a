-- Add the subjects of the new rows that are recorded only as ids. The import's own matter only if
-- anything came after it. A later file also holds the customer orders that it has named again.
INSERT INTO pg_temp.subjects (entry_id, table_name, subject, is_made)
SELECT entry_id, table_name, planner.journal_subject(table_name, to_jsonb(stored)), true
FROM planner.journal_ids, unnest(ids) AS span, LATERAL (
    SELECT * FROM ONLY {table} WHERE id >= lower(span) AND id < upper(span) OFFSET 0
) AS stored
WHERE table_name = {table_name} AND EXISTS (TABLE pg_temp.later)
    AND (entry_id = %(entry_id)s AND change = 'added' OR entry_id IN (TABLE pg_temp.later))
