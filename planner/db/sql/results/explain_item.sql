-- The current plan's rows for one SKU, with all that is stored about them.
-- A location that is joined to another finds that one's row.
SELECT item_plans.*, skus.sku, skus.name, locations.location, suppliers.supplier, skus.purchase_unit,
    (SELECT supplier FROM planner.suppliers WHERE id = faster_supplier_id) AS faster_supplier,
    (SELECT location FROM planner.locations WHERE id = from_location_id) AS from_location,
    items.sku_id, items.location_id,
    (
        SELECT json_agg(
            json_build_object('sku', sku, 'sku_id', seller.sku_id, 'location', location, 'share', share)
            ORDER BY place
        )
        FROM unnest(source_item_ids, source_shares) WITH ORDINALITY AS source (item_id, share, place)
        JOIN planner.item_codes USING (item_id)
        JOIN planner.items AS seller ON seller.id = source.item_id
    ) AS sources,
    (
        SELECT json_object_agg(other.sku, quantity ORDER BY other.key)
        FROM (
            SELECT skus.replaced_by_id, coalesce(skus.conversion_factor, 1) WHERE role = 'replaced'
            UNION ALL
            SELECT component_id, quantity FROM planner.kits WHERE kit_id = skus.id AND role = 'kit'
        ) AS link (sku_id, quantity)
        JOIN planner.skus AS other ON other.id = link.sku_id
    ) AS counts_as,
    run_log.as_of, run_log.model, items.demand_period, outlook.usual_daily_demand, outlook.weeks,
    outlook.weekdays, outlook.batch AS shaped_batch, outlook.by_weekdays, outlook.by_season,
    outlook.by_own_forecast, outlook.events, outlook.falls_on, outlook.falls_to, outlook.dated_days,
    outlook.dated_quantities, outlook.last_day, skus.shelf_life_days, skus.like_factor,
    (SELECT sku FROM planner.skus AS model WHERE model.id = skus.planned_like_id) AS planned_like
FROM planner.skus
JOIN planner.items ON items.sku_id = skus.id
JOIN planner.locations ON locations.id = items.location_id
JOIN planner.run_log ON run_log.id = (SELECT max(id) FROM planner.run_log WHERE in_history)
JOIN planner.item_plans ON item_plans.run_id = run_log.id AND item_plans.item_id = items.id
LEFT JOIN planner.plan_outlooks AS outlook ON outlook.run_id = run_log.id AND outlook.item_id = items.id
LEFT JOIN planner.suppliers ON suppliers.id = item_plans.supplier_id
WHERE skus.key = planner.code_key(%(sku)s)
    AND (%(location)s::text IS NULL OR planner.code_key(%(location)s) IN (
        SELECT place.key FROM planner.items AS member
        JOIN planner.locations AS place ON place.id = member.location_id
        WHERE member.id = ANY (items.id || item_plans.joined_item_ids)
    ))
ORDER BY locations.key
