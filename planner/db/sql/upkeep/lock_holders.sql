-- Whom the sessions of one name wait for, or who holds one advisory lock.
SELECT coalesce(nullif(application_name, ''), backend_type), usename, pid
FROM pg_catalog.pg_stat_activity
WHERE application_name IS DISTINCT FROM %(name)s AND pid IN (
    SELECT unnest(pg_blocking_pids(pid)) FROM pg_catalog.pg_stat_activity
    WHERE application_name = %(name)s AND wait_event_type = 'Lock'
    UNION ALL
    SELECT pid FROM pg_catalog.pg_locks JOIN pg_catalog.pg_database ON pg_database.oid = database
    WHERE datname = current_database() AND locktype = 'advisory' AND granted
        AND classid = %(namespace)s::oid AND objid = %(lock)s::oid
)
