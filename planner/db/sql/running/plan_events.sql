-- The events that can touch some items, in an order that does not depend on how they were loaded.
SELECT key, name, sku_id, category_key, location_id, factor,
    start_date - DATE '1970-01-01' AS start_date, end_date - DATE '1970-01-01' AS end_date
FROM (
    SELECT * FROM planner.events WHERE sku_id IS NULL
    UNION ALL
    SELECT * FROM planner.events
    WHERE EXISTS (SELECT FROM planner.events WHERE sku_id IS NOT NULL)
        AND sku_id = ANY (ARRAY(SELECT sku_id FROM planner.items WHERE id = ANY ((SELECT %(item_ids)s)::integer[])))
) AS events
WHERE end_date >= %(since)s
ORDER BY key, start_date, end_date, factor, name COLLATE "C"
