-- What was bought since the first buy list that is kept, whether it was recorded here or imported.
SELECT item_id, order_date, quantity
FROM planner.order_parts JOIN planner.purchase_orders AS orders ON orders.id = order_id
WHERE order_date >= %(since)s AND state IN ('open', 'received', 'closed') AND from_location_id IS NULL
