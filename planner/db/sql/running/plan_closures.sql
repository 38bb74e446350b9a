-- Closures that overlap or follow each other become one.
SELECT supplier_id, lower(closed) - DATE '1970-01-01' AS first_day,
    upper(closed) - 1 - DATE '1970-01-01' AS last_day
FROM (
    SELECT supplier_id, unnest(range_agg(daterange(start_date, end_date, '[]'))) AS closed
    FROM planner.closures GROUP BY supplier_id
) AS spells
ORDER BY 1, 2
