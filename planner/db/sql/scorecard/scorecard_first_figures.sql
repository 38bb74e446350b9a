SELECT items.id AS item_id, figure.day
FROM planner.items
CROSS JOIN LATERAL (
    SELECT day FROM planner.stock_figures
    WHERE item_id = items.id AND day BETWEEN %(first)s - %(stale_days)s AND %(last)s
    ORDER BY day LIMIT 1
) AS figure
