-- The current plan's rows for one SKU, with all that is stored about them.
SELECT item_plans.*, skus.sku, skus.name, locations.location, suppliers.supplier,
    run_log.as_of, run_log.model
FROM planner.skus
JOIN planner.items ON items.sku_id = skus.id
JOIN planner.locations ON locations.id = items.location_id
JOIN planner.run_log ON run_log.id = (SELECT max(id) FROM planner.run_log WHERE in_history)
JOIN planner.item_plans ON item_plans.run_id = run_log.id AND item_plans.item_id = items.id
LEFT JOIN planner.suppliers ON suppliers.id = item_plans.supplier_id
WHERE skus.key = planner.code_key(%(sku)s)
    AND locations.key = coalesce(planner.code_key(%(location)s), locations.key)
ORDER BY locations.key
