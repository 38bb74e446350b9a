-- Each later entry that stands in the way, the newest first, with how many rows it touched and one's code.
WITH touched AS (
    SELECT entry_id, count(*) AS rows, min(code) AS code FROM pg_temp.touched_rows WHERE is_in_the_way GROUP BY 1
    UNION ALL
    SELECT entry_id, sum(bit_count(days::bit(64))), min(sku)
    FROM pg_temp.touched_days LEFT JOIN planner.item_codes USING (item_id) GROUP BY 1
)
SELECT import_log.id AS import_id, action, name, made_at, made_by, via, rows, code
FROM (SELECT entry_id, sum(rows)::bigint AS rows, min(code) AS code FROM touched GROUP BY 1) AS each
LEFT JOIN planner.journal ON journal.id = each.entry_id
LEFT JOIN planner.import_log USING (entry_id)
ORDER BY entry_id DESC
