-- The analysts' login of this database, which need not exist.
-- Roles belong to the whole server, so it is named after the database. A name has at most 63 bytes.
WITH wanted (name) AS (
    SELECT CASE WHEN octet_length(current_database()) <= 55 THEN current_database() || '_analyst'
        ELSE 'analyst_' || md5(current_database()) END
)
SELECT name,
    role.oid IS NOT NULL AS exists,
    coalesce(shobj_description(role.oid, 'pg_authid') = %(mark)s AND pg_has_role(role.oid, 'USAGE'), false) AS is_ours,
    EXISTS (
        SELECT FROM pg_catalog.pg_namespace, aclexplode(nspacl) WHERE nspname = 'planner' AND grantee = role.oid
    ) AS has_rights
FROM wanted LEFT JOIN pg_catalog.pg_roles AS role ON rolname = name
