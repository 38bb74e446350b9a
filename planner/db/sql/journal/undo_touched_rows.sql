-- The import's subjects that a later entry has written too. Some do not stand in the way, and simply
-- stay: what the planner noted for itself, and a code that the import made only because it met it.
CREATE TEMPORARY TABLE touched_rows ON COMMIT DROP AS
SELECT since.entry_id, subject, min(since.code) AS code, bool_or(NOT (
    own.table_name IN ('layouts', 'skipped_rows')
    OR own.is_made AND own.table_name IN ('items', 'locations', 'suppliers', 'purchase_orders')
    OR own.is_made AND own.table_name = 'skus' AND kind <> 'skus'
)) AS is_in_the_way
FROM (SELECT DISTINCT table_name, subject, is_made FROM pg_temp.subjects WHERE entry_id = %(entry_id)s) AS own
JOIN pg_temp.subjects AS since USING (subject)
CROSS JOIN (SELECT kind FROM planner.import_log WHERE entry_id = %(entry_id)s) AS its
WHERE since.entry_id <> %(entry_id)s
GROUP BY since.entry_id, subject
