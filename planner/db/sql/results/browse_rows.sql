-- A plan's rows for some items, in the order of their ids in the list.
SELECT plan.*, sku, location, name, supplier,
    (SELECT supplier FROM planner.suppliers WHERE id = faster_supplier_id) AS faster_supplier,
    (SELECT location FROM planner.locations WHERE id = from_location_id) AS from_location,
    (SELECT as_of FROM planner.run_log WHERE id = %(run_id)s) AS as_of
FROM unnest(%(item_ids)s::integer[]) WITH ORDINALITY AS wanted (id, place)
CROSS JOIN LATERAL (
    -- OFFSET makes this a look-up by key, whatever the statistics say of a new plan.
    SELECT * FROM planner.item_plans WHERE run_id = %(run_id)s AND item_id = wanted.id OFFSET 0
) AS plan
JOIN planner.item_codes ON item_codes.item_id = wanted.id
LEFT JOIN planner.suppliers ON suppliers.id = plan.supplier_id
ORDER BY place
