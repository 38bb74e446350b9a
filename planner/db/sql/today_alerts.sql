-- One stretch of the unresolved alerts of each of some suppliers, most urgent first.
SELECT id
FROM (
    SELECT alerts.id, row_number() OVER (
        PARTITION BY supplier_id ORDER BY stockout_date, days_of_cover, item_id, kind
    ) AS place
    FROM planner.alerts LEFT JOIN planner.items ON items.id = item_id
    WHERE state <> 'resolved' AND (state = 'snoozed') = %(snoozed)s
        AND coalesce(supplier_id, 0) = ANY (%(supplier_ids)s::integer[])
        AND (%(location)s::text IS NULL
            OR location_id = (SELECT id FROM planner.locations WHERE location = %(location)s))
) AS ranked
WHERE place > %(skip)s AND place <= %(skip)s + %(most)s
ORDER BY place
