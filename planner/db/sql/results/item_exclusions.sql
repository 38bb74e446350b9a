-- Some items' excluded days, the latest first. Days that follow each other with one reason are one row.
WITH days AS (
    SELECT *, day - row_number() OVER (PARTITION BY item_id, reason ORDER BY day)::integer AS stretch
    FROM planner.exclusions WHERE item_id = ANY (%(item_ids)s::integer[])
)
SELECT item_id, sku, location, min(day) AS first_day, max(day) AS last_day, reason
FROM days JOIN planner.item_codes USING (item_id)
GROUP BY item_id, sku, location, reason, stretch
ORDER BY first_day DESC, sku, location
