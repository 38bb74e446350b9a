-- Whether any role but the planner's and the analysts' owns or was granted something in this database.
SELECT EXISTS (
    SELECT FROM pg_catalog.pg_shdepend, pg_catalog.pg_database AS own
    WHERE datname = current_database()
        AND (dbid = own.oid OR (classid, objid) = ('pg_database'::regclass, own.oid))
        AND refclassid = 'pg_authid'::regclass
        AND refobjid <> datdba AND pg_get_userbyid(refobjid) NOT IN (current_user, %(role)s)
)
