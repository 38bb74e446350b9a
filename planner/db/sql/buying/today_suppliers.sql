-- What is to be done for each supplier, the snoozed alerts apart, most urgent supplier first.
-- Transfers have a page of their own, and are the group -1.
WITH lines AS MATERIALIZED (
    SELECT CASE WHEN kind = 'transfer' THEN -1 ELSE coalesce(supplier_id, 0) END AS supplier_id,
        state = 'snoozed' AS snoozed, kind, item_id, order_quantity, stockout_date, days_of_cover
    FROM planner.to_do LEFT JOIN planner.items ON items.id = item_id
    WHERE %(location)s::text IS NULL
        OR location_id = (SELECT id FROM planner.locations WHERE location = %(location)s)
)
SELECT suppliers.supplier, totals.*
FROM (
    SELECT supplier_id, snoozed, jsonb_object_agg(kind, lines) AS by_kind, sum(items)::integer AS items,
        -- Changes whenever the lines to buy or their quantities do.
        bit_xor(fingerprint) FILTER (WHERE kind = ANY (%(buying)s)) AS fingerprint,
        min(stockout_date) AS stockout_date, min(days_of_cover) AS days_of_cover
    FROM (
        SELECT supplier_id, snoozed, kind, count(*) AS lines,
            count(*) FILTER (WHERE kind = ANY (%(buying)s) OR (item_id, snoozed) NOT IN (
                SELECT item_id, snoozed FROM lines WHERE kind = ANY (%(buying)s)
            )) AS items,
            bit_xor(hashfloat8extended(order_quantity, item_id)) AS fingerprint,
            min(stockout_date) AS stockout_date, min(days_of_cover) AS days_of_cover
        FROM lines GROUP BY 1, 2, 3
    ) AS kinds
    GROUP BY 1, 2
) AS totals
LEFT JOIN planner.suppliers ON suppliers.id = totals.supplier_id
ORDER BY stockout_date, days_of_cover, suppliers.key
