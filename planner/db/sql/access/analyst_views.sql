-- The views that are the planner's to grant.
SELECT relname FROM pg_catalog.pg_class
WHERE relnamespace = 'planner'::regnamespace AND relkind IN ('v', 'm') AND pg_has_role(relowner, 'USAGE')
