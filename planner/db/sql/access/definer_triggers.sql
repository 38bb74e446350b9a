-- The functions of triggers that write with their owner's rights, and that any role may use.
SELECT proname FROM pg_catalog.pg_proc
WHERE pronamespace = 'planner'::regnamespace AND prosecdef AND prorettype = 'trigger'::regtype
    AND pg_has_role(proowner, 'USAGE') AND has_function_privilege('public', oid, 'EXECUTE')
