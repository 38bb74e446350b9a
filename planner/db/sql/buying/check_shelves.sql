-- The latest stock figure at each location that is planned as an item. If there is none, the item.
WITH counted AS (
    SELECT latest.*
    FROM planner.item_plans AS plan, unnest(plan.item_id || joined_item_ids) AS member
    CROSS JOIN LATERAL (
        SELECT item_id, day, reserved, incoming FROM planner.stock_figures
        WHERE item_id = member AND day <= %(today)s ORDER BY day DESC LIMIT 1
    ) AS latest
    WHERE run_id = %(run_id)s AND plan.item_id = %(item_id)s
)
SELECT item_id, sku, location, day AS counted_on, reserved, incoming
FROM (TABLE counted UNION ALL SELECT %(item_id)s, NULL, 0, 0 WHERE NOT EXISTS (TABLE counted)) AS shelves
JOIN planner.item_codes USING (item_id)
ORDER BY location
