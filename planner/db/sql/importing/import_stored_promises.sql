-- The stored customer orders. Of those that are sales too, only the ones from some day on.
SELECT id, item_id, order_number, key, due_date, quantity, customer, source, is_a_sale, shipped_before, stated_on
FROM planner.promised_lines WHERE NOT is_a_sale OR due_date >= %(first_day)s
