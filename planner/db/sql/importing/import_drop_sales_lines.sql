DELETE FROM planner.sales_lines AS stored
USING pg_temp.outdated
WHERE (stored.item_id, stored.day, stored.source, stored.order_number)
    = (outdated.item_id, outdated.day, %(source)s, outdated.order_number COLLATE "C")
