-- What some groups of today_suppliers.sql cost. Each line is in whole cents, as on the buy list.
SELECT bit_xor(hashfloat8extended(order_quantity, alerts.id)) AS fingerprint,
    coalesce(sum(round(order_quantity::numeric * unit_cost::numeric, 2)), 0) AS cost,
    count(*) AS lines, count(*) - count(unit_cost) AS without_cost
FROM planner.alerts LEFT JOIN planner.items ON items.id = item_id
CROSS JOIN LATERAL (
    -- OFFSET makes this a look-up by key, whatever the statistics say of a new plan.
    SELECT unit_cost FROM planner.item_plans
    WHERE run_id = %(run_id)s AND item_id = alerts.item_id OFFSET 0
) AS plan
WHERE state <> 'resolved' AND kind = 'buy'
    AND coalesce(supplier_id, 0) = ANY (%(supplier_ids)s::integer[])
    AND (%(location)s::text IS NULL
        OR location_id = (SELECT id FROM planner.locations WHERE location = %(location)s))
GROUP BY supplier_id, state = 'snoozed'
