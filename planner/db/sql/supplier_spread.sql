SELECT receipt_date - order_date AS days, count(*) AS lines
FROM planner.lead_time_receipts AS line
JOIN planner.items ON items.id = line.item_id
JOIN planner.skus ON skus.id = items.sku_id
WHERE receipt_date IS NOT NULL AND coalesce(line.supplier_id, skus.supplier_id) = %(supplier_id)s
GROUP BY 1
ORDER BY 1
