-- The quantities and unit costs of the lines to buy, in some groups of today_suppliers.sql.
SELECT bit_xor(hashfloat8extended(order_quantity, item_id)) AS fingerprint,
    array_agg(order_quantity) AS quantities, array_agg(unit_cost) AS unit_costs,
    array_agg(item_id) AS item_ids, array_agg(to_check) AS to_check, supplier_id,
    array_agg(has_changed) AS have_changed
FROM planner.to_do AS line LEFT JOIN planner.items ON items.id = item_id
CROSS JOIN LATERAL (
    -- OFFSET makes this a look-up by key, whatever the statistics say of a new plan.
    SELECT unit_cost, offer_chosen IS NOT NULL AND line.order_quantity <> plan.order_quantity AS has_changed,
        check_reason IS NOT NULL AS to_check
    FROM planner.item_plans AS plan WHERE run_id = %(run_id)s AND item_id = line.item_id OFFSET 0
) AS plan
WHERE kind = ANY (%(buying)s) AND coalesce(supplier_id, 0) = ANY (%(supplier_ids)s::integer[])
    AND (%(location)s::text IS NULL
        OR location_id = (SELECT id FROM planner.locations WHERE location = %(location)s))
GROUP BY supplier_id, state = 'snoozed'
