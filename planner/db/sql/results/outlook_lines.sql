-- The planned orders and transfers of some items. OFFSET makes each a look-up by key, whatever the
-- statistics say of a new plan.
SELECT wanted.id AS item_id, sku, location,
    (SELECT supplier FROM planner.suppliers WHERE id = supplier_id) AS supplier,
    order_date, due_date, quantity, quantity * unit_cost AS cost, on_list AS on_buy_list,
    from_location_id IS NOT NULL AS is_transfer, supplier_id
FROM unnest(%(item_ids)s::integer[]) AS wanted (id)
CROSS JOIN LATERAL (SELECT sku, location FROM planner.item_codes WHERE item_id = wanted.id OFFSET 0) AS codes
CROSS JOIN LATERAL (SELECT * FROM planner.planned_lines WHERE item_id = wanted.id OFFSET 0) AS line
ORDER BY wanted.id, order_date, due_date, quantity
