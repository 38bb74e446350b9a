-- A source's rows of sales_lines over some dates. OFFSET 0 makes it one index probe for each item.
SELECT items.id AS item_id, stored.*
FROM planner.items, LATERAL (
    SELECT day, order_number, quantity, unshipped FROM planner.sales_lines
    WHERE item_id = items.id AND day BETWEEN %(first_day)s AND %(last_day)s AND source = %(source)s
    OFFSET 0
) AS stored
WHERE items.id BETWEEN %(first_item)s AND %(last_item)s
