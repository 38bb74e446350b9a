-- End the sessions of a role that the sessions of one name are waiting for.
SELECT pg_terminate_backend(pid) FROM pg_catalog.pg_stat_activity
WHERE usename = %(role)s AND pid IN (
    SELECT unnest(pg_blocking_pids(pid)) FROM pg_catalog.pg_stat_activity
    WHERE application_name = %(name)s AND wait_event_type = 'Lock'
)
