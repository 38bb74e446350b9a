-- End the sessions of a role that have or want an advisory lock, and wait until they are gone.
SELECT pg_terminate_backend(pid, 5000) FROM pg_catalog.pg_stat_activity
WHERE usename = %(role)s AND datname = current_database()
    AND pid IN (SELECT pid FROM pg_catalog.pg_locks WHERE locktype = 'advisory')
