-- The lots that expire, in each item's latest stock figure. Whether anybody has lots is looked up
-- only once, in the index of the figures that do.
SELECT with_lots.item_id, expiry_date, quantity
FROM unnest(block.item_ids) AS with_lots (item_id)
CROSS JOIN LATERAL (
    SELECT day, lots FROM planner.stock_figures
    WHERE item_id = with_lots.item_id AND day <= %(as_of)s AND lots IS NOT NULL ORDER BY day DESC LIMIT 1
) AS counted
CROSS JOIN LATERAL jsonb_to_recordset(lots) AS each (expiry_date date, quantity double precision)
WHERE (SELECT item_id FROM planner.stock_figures WHERE lots IS NOT NULL ORDER BY item_id LIMIT 1) IS NOT NULL
    AND expiry_date IS NOT NULL AND quantity > 0
    AND counted.day = (SELECT max(day) FROM planner.stock_figures WHERE item_id = with_lots.item_id AND day <= %(as_of)s)
