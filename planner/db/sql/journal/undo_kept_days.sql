-- The touched days, whoever touched them.
CREATE TEMPORARY TABLE kept_days ON COMMIT DROP AS
SELECT of_table, part, item_id, block, bit_or(days) AS touched FROM pg_temp.touched_days GROUP BY 1, 2, 3, 4
