SELECT item_id, item_codes.sku, location, item_codes.name, supplier
FROM planner.item_codes
JOIN planner.items ON items.id = item_id
JOIN planner.skus ON skus.id = items.sku_id
LEFT JOIN planner.suppliers ON suppliers.id = skus.supplier_id
