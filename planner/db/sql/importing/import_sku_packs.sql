SELECT purchase_unit, pack_size
FROM pg_temp.packed LEFT JOIN planner.skus ON skus.id = packed.sku_id
ORDER BY place
