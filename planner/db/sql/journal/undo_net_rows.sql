-- The rows that the import left, and those that it took away. What it wrote and then changed again cancels out.
CREATE TEMPORARY TABLE net_rows ON COMMIT DROP AS
SELECT table_name, fields, sum(side) < 0 AS is_old
FROM planner.journal_rows, LATERAL (VALUES (old_row, -1), (new_row, 1)) AS sides (fields, side)
WHERE entry_id = %(entry_id)s AND fields IS NOT NULL
    AND NOT EXISTS (SELECT FROM pg_temp.touched_rows WHERE subject = journal_rows.subject)
GROUP BY table_name, fields HAVING sum(side) <> 0
