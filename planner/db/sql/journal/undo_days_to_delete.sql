-- The days that the import wrote, and that nothing has touched since.
CREATE TEMPORARY TABLE days_to_delete ON COMMIT DROP AS
SELECT table_name, item_id, part, block, bit_or(days & ~coalesce(touched, 0)) AS days
FROM pg_temp.own_days LEFT JOIN pg_temp.kept_days USING (of_table, part, item_id, block)
WHERE change IN ('added', 'changed')
GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4
