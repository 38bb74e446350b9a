WITH own AS (
    SELECT is_old, stored.* FROM pg_temp.net_rows, jsonb_populate_record(NULL::{table}, fields) AS stored
    WHERE table_name = {table_name}
)
INSERT INTO {table} ({columns}) OVERRIDING SYSTEM VALUE
SELECT {values} FROM own AS before
WHERE is_old AND ({key}) IN (SELECT {key} FROM own WHERE is_old EXCEPT SELECT {key} FROM own WHERE NOT is_old)
