-- Put the old rows back, and count those whose place has been taken since.
WITH wanted AS (
    SELECT stored.*
    FROM planner.journal_days, json_array_elements(old_rows) AS block,
        json_populate_recordset(NULL::{table}, block) AS stored
    WHERE entry_id = %(entry_id)s AND table_name = {table_name} AND NOT EXISTS (
        SELECT FROM pg_temp.kept_days AS kept
        WHERE of_table = replace({table_name}, 'sales_lines', 'demand_observations')
            AND (kept.part, kept.item_id, kept.block) = ({part}, stored.item_id, planner.day_block(stored.day))
            AND touched & planner.day_bit(stored.day) <> 0
    )
),
restored AS (
    INSERT INTO {table} ({columns}) SELECT {values} FROM wanted AS before ORDER BY item_id, day
    ON CONFLICT DO NOTHING RETURNING 1
)
SELECT (SELECT count(*) FROM wanted) - (SELECT count(*) FROM restored)
