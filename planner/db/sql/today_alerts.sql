-- One stretch of the unresolved alerts of each of some suppliers, most urgent first.
SELECT id
FROM (
    SELECT id, row_number() OVER (
        PARTITION BY supplier_id ORDER BY stockout_date, days_of_cover, item_id, kind
    ) AS place
    FROM planner.alerts
    WHERE state <> 'resolved' AND (state = 'snoozed') = %(snoozed)s
        AND coalesce(supplier_id, 0) = ANY (%(supplier_ids)s::integer[])
        AND (%(location)s::text IS NULL
            OR item_id IN (SELECT item_id FROM planner.item_codes WHERE location = %(location)s))
) AS ranked
WHERE place > %(skip)s AND place <= %(skip)s + %(most)s
ORDER BY place
