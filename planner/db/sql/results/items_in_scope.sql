SELECT items.id
FROM planner.items
JOIN planner.skus ON skus.id = items.sku_id
JOIN planner.locations ON locations.id = items.location_id
LEFT JOIN planner.suppliers ON suppliers.id = skus.supplier_id
WHERE (%(sku)s::text IS NULL OR skus.key = planner.code_key(%(sku)s))
    AND (%(location)s::text IS NULL OR locations.key = planner.code_key(%(location)s))
    AND (%(category)s::text IS NULL OR skus.category_key = planner.code_key(%(category)s))
    AND (%(supplier)s::text IS NULL OR suppliers.key = planner.code_key(%(supplier)s) OR items.id IN (
        SELECT item_id FROM planner.item_plans JOIN planner.suppliers ON suppliers.id = supplier_id
        WHERE run_id = (SELECT max(id) FROM planner.run_log WHERE in_history)
            AND offer_chosen = 'cheapest' AND suppliers.key = planner.code_key(%(supplier)s)
    ))
    AND (%(abc)s::text IS NULL OR items.id IN (
        SELECT item_id FROM planner.item_plans
        WHERE run_id = (SELECT max(id) FROM planner.run_log WHERE in_history)
            AND abc_class = upper(%(abc)s)
    ))
