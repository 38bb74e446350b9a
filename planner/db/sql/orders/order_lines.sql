SELECT item_id, sku, name, location, state, order_date, due_date, days_late,
    ordered_quantity, received_quantity, open_quantity, cancelled_quantity, unshipped_quantity,
    has_terms, supplier_sku, pack_size, purchase_unit, price AS unit_cost
FROM planner.priced_lines
WHERE order_id = %(order_id)s
ORDER BY location COLLATE "C", sku COLLATE "C"
