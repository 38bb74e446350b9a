-- Order lines come first, since a buyer's change locks them first too.
SELECT tgrelid::regclass::text FROM pg_trigger JOIN pg_class ON pg_class.oid = tgrelid
WHERE tgname = 'journal_delete' AND relnamespace = 'planner'::regnamespace
ORDER BY relname <> 'lead_time_receipts', relname
