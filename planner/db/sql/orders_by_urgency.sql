-- One page of all orders: the late ones, then the other open ones, each by supplier, then the rest, newest first.
WITH open AS MATERIALIZED (
    SELECT order_id AS id, min(expected_date) AS due_date FROM planner.order_parts WHERE state = 'open' GROUP BY 1
)
SELECT orders.id, count(*) OVER () AS total
FROM planner.purchase_orders AS orders
LEFT JOIN open USING (id)
LEFT JOIN planner.suppliers ON suppliers.id = supplier_id
LEFT JOIN planner.locations ON locations.id = from_location_id
WHERE (%(supplier)s::text IS NULL OR supplier = %(supplier)s)
    AND strpos(orders.key, planner.code_key(%(search)s)) > 0
    AND (open.id IS NOT NULL OR NOT %(only_open)s AND orders.id IN (SELECT order_id FROM planner.order_parts))
ORDER BY open.id IS NULL, (due_date < current_date) IS NOT TRUE,
    CASE WHEN open.id IS NOT NULL THEN coalesce(suppliers.key, locations.key) END,
    due_date, ordered_on DESC, orders.id DESC
OFFSET %(skip)s LIMIT %(most)s
