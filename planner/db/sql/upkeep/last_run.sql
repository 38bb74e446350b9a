-- A run holds its lock from start to end, so one that is "running" without it has died.
SELECT id, as_of, started_at, error, items, to_buy, to_expedite,
    CASE WHEN status = 'running' AND NOT EXISTS (
        SELECT FROM pg_locks JOIN pg_database ON pg_database.oid = pg_locks.database
        WHERE datname = current_database() AND locktype = 'advisory' AND granted
            AND classid = %(namespace)s::oid AND objid = %(run_lock)s::oid
    ) THEN 'interrupted' ELSE status END AS status
FROM planner.run_log
ORDER BY id DESC
LIMIT 1
