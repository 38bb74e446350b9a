-- The lots of the latest stock figure of each of some items, the earliest expiry first.
SELECT location, day AS counted_on, lot, expiry_date, quantity
FROM planner.item_codes AS codes
CROSS JOIN LATERAL (
    SELECT day, lots FROM planner.stock_figures
    WHERE item_id = codes.item_id AND day <= %(as_of)s ORDER BY day DESC LIMIT 1
) AS latest
CROSS JOIN LATERAL jsonb_to_recordset(lots) AS each (lot text, expiry_date date, quantity double precision)
WHERE item_id = ANY (%(item_ids)s::integer[]) AND quantity <> 0
ORDER BY expiry_date, lot, location
