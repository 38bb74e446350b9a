-- After item_id come the fields of purchasing/parts.py, in their order.
SELECT item_id, state, quantity, order_date, due_date, receipt_date, shipped, ship_date, from_alert,
    counted_before, changed_by, changed_at, id, is_settled
FROM planner.order_parts WHERE order_id = %(order_id)s
ORDER BY receipt_date, is_settled, id
