-- The items that may have planned orders. An alert can be with another supplier than
-- the plan's, once an order has changed.
SELECT items.id
FROM planner.items
WHERE items.id >= %(first_id)s
    AND (%(sku)s::text IS NULL OR sku_id = (SELECT id FROM planner.skus WHERE sku = %(sku)s))
    AND (%(location)s::text IS NULL
        OR location_id = (SELECT id FROM planner.locations WHERE location = %(location)s))
    AND (%(supplier)s::text IS NULL OR items.id IN (
        SELECT item_id FROM planner.item_plans
        WHERE run_id = %(run_id)s AND supplier_id = (SELECT id FROM planner.suppliers WHERE supplier = %(supplier)s)
        UNION ALL
        SELECT item_id FROM planner.alerts
        WHERE state <> 'resolved' AND supplier_id = (SELECT id FROM planner.suppliers WHERE supplier = %(supplier)s)
    ))
ORDER BY items.id
