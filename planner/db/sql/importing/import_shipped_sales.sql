-- What has shipped of each of the orders in `promised`, by the stored sales. Each item is read once.
SELECT item_id, key, sum(shipped) AS sold
FROM (SELECT DISTINCT item_id FROM pg_temp.promised) AS items, LATERAL (
    SELECT planner.code_key(order_number) AS key, quantity - unshipped AS shipped FROM planner.sales_lines
    WHERE item_id = ANY (planner.shipping_items(items.item_id)) AND order_number <> '' AND quantity > unshipped OFFSET 0
) AS lines
WHERE (item_id, key) IN (SELECT item_id, key COLLATE "C" FROM pg_temp.promised)
GROUP BY item_id, key
