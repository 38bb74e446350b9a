-- What a role can do beyond reading views because every role can, and the statement that ends it.
SELECT 'make temporary tables' AS allows,
    format('REVOKE TEMPORARY ON DATABASE %%1$I FROM PUBLIC; GRANT TEMPORARY ON DATABASE %%1$I TO %%2$I;',
        current_database(), current_user) AS remedy,
    true AS is_default
WHERE has_database_privilege(%(role)s, current_database(), 'TEMPORARY')
UNION ALL
SELECT 'make schemas', format('REVOKE CREATE ON DATABASE %%I FROM PUBLIC;', current_database()), false
WHERE has_database_privilege(%(role)s, current_database(), 'CREATE')
UNION ALL
SELECT format('make tables in the schema %%I', nspname), format('REVOKE CREATE ON SCHEMA %%I FROM PUBLIC;', nspname),
    nspname = 'public'
FROM pg_catalog.pg_namespace
WHERE nspname !~ '^pg_' AND has_schema_privilege(%(role)s, oid, 'CREATE')
UNION ALL
SELECT CASE WHEN proname = 'pg_logical_emit_message' THEN 'write to the server''s log of changes'
        ELSE 'store large objects' END,
    format('REVOKE EXECUTE ON FUNCTION %%s FROM PUBLIC;', string_agg(oid::regprocedure::text, ', ' ORDER BY oid)),
    true
FROM pg_catalog.pg_proc
WHERE proname IN ('lo_creat', 'lo_create', 'lo_from_bytea', 'pg_logical_emit_message')
    AND pronamespace = 'pg_catalog'::regnamespace AND has_function_privilege(%(role)s, oid, 'EXECUTE')
GROUP BY 1
UNION ALL
SELECT 'use the planner''s tables, some of which hold secrets',
    'REVOKE ALL ON ALL TABLES IN SCHEMA planner FROM PUBLIC;', false
WHERE EXISTS (
    SELECT FROM pg_catalog.pg_class
    WHERE relnamespace = 'planner'::regnamespace AND relkind IN ('r', 'p', 'v') AND (
        has_table_privilege(%(role)s, oid, 'INSERT, UPDATE, DELETE, TRUNCATE')
        OR relkind <> 'v' AND has_any_column_privilege(%(role)s, oid, 'SELECT')
    )
)
