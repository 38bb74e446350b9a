WITH own AS (
    SELECT is_old, stored.* FROM pg_temp.net_rows, jsonb_populate_record(NULL::{table}, fields) AS stored
    WHERE table_name = {table_name}
)
DELETE FROM ONLY {table} WHERE ({key}) IN (
    SELECT {key} FROM own WHERE NOT is_old EXCEPT SELECT {key} FROM own WHERE is_old
)
