-- One stretch of the customer orders that cannot be met in time, the earliest due first.
SELECT nullif(order_number, '') AS order_number, sku, location, due_date, quantity, short_quantity, ready_on,
    (
        SELECT min(customer) FROM planner.promised_lines AS line
        WHERE line.item_id IN (SELECT id FROM planner.items WHERE sku_id = late.sku_id)
            AND line.order_number = late.order_number AND line.due_date = late.due_date
        HAVING count(DISTINCT customer) = 1
    ) AS customer
FROM (
    SELECT late.*, sku_id FROM planner.plan_shortfalls AS late JOIN planner.items ON items.id = item_id
    WHERE run_id = %(run_id)s
    ORDER BY due_date, order_number COLLATE "C", item_id, quantity OFFSET %(skip)s LIMIT %(most)s
) AS late
JOIN planner.item_codes USING (item_id)
ORDER BY due_date, order_number COLLATE "C", item_id, quantity
