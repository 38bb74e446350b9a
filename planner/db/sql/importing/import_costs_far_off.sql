-- How many stored costs an import has multiplied or divided by at least so much.
SELECT count(*)
FROM planner.journal_rows, CAST(old_row ->> 'unit_cost' AS numeric) AS was, CAST(new_row ->> 'unit_cost' AS numeric) AS now
WHERE entry_id = %(entry_id)s AND was > 0 AND (now >= was * %(times)s OR now <= was / %(times)s)
