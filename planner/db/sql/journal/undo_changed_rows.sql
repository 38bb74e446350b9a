WITH own AS (
    SELECT is_old, stored.* FROM pg_temp.net_rows, jsonb_populate_record(NULL::{table}, fields) AS stored
    WHERE table_name = {table_name}
)
UPDATE ONLY {table} AS stored SET {assignments}
FROM own AS before
WHERE is_old AND ({stored_key}) = ({key_before}) AND ({key_before}) IN (SELECT {key} FROM own WHERE NOT is_old)
