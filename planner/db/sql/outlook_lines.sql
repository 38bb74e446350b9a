-- The planned orders and transfers of some items.
SELECT item_id, sku, location, supplier, order_date, due_date, quantity, quantity * unit_cost AS cost,
    on_list AS on_buy_list, from_location_id IS NOT NULL AS is_transfer, supplier_id
FROM (
    SELECT * FROM planner.planned_lines WHERE item_id = ANY (%(item_ids)s::integer[]) OFFSET 0
) AS line
JOIN (SELECT * FROM planner.item_codes WHERE item_id = ANY (%(item_ids)s::integer[])) AS codes USING (item_id)
LEFT JOIN planner.suppliers ON suppliers.id = supplier_id
ORDER BY item_id, order_date, due_date, quantity
