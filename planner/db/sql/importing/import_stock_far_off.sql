-- Of the staged items that were in stock, how many are now far from that figure, and how many there are.
SELECT count(*) AS compared,
    count(*) FILTER (WHERE counted.on_hand NOT BETWEEN stored.on_hand / %(times)s AND stored.on_hand * %(times)s) AS far
FROM pg_temp.counted, LATERAL (
    SELECT on_hand FROM planner.stock_figures WHERE item_id = counted.item_id ORDER BY day DESC LIMIT 1
) AS stored
WHERE stored.on_hand > 0
