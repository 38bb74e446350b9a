-- One stretch of each of some suppliers' items with something to do: those to check first, then the
-- most urgent, and top-ups last.
SELECT item_id
FROM (
    SELECT item_id, row_number() OVER (
        PARTITION BY supplier_id
        ORDER BY bool_or(kind = 'buy' AND item_id IN (SELECT unnest(%(doubtful)s::integer[]))) DESC,
            bool_or(alert_id IS NULL), min(stockout_date), min(days_of_cover), item_id
    ) AS place
    FROM planner.to_do LEFT JOIN planner.items ON items.id = item_id
    WHERE (state = 'snoozed') = %(snoozed)s AND kind <> 'transfer'
        AND coalesce(supplier_id, 0) = ANY (%(supplier_ids)s::integer[])
        AND (%(location)s::text IS NULL
            OR location_id = (SELECT id FROM planner.locations WHERE location = %(location)s))
    GROUP BY supplier_id, item_id
) AS ranked
WHERE place > %(skip)s AND place <= %(skip)s + %(most)s
ORDER BY place
