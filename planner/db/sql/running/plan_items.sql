-- What their SKUs and locations say of a block of items.
-- A full join is sure to read each side once, whatever the statistics say. Any other may look up each row.
WITH items AS (SELECT * FROM planner.items WHERE id = ANY (block.item_ids))
SELECT items.id AS item_id, items.sku_id, items.location_id, skus.supplier_id,
    skus.key || E'\x1f' || places.key AS key,
    hashtextextended(skus.key, hashtext(places.key)) AS seed,
    places.location, places.key = 'main' AS at_main,
    skus.category, skus.category_key, skus.active,
    places.supplied_from_id AS from_location_id, places.transit_days,
    CASE items.demand_period WHEN 'day' THEN 1 WHEN 'week' THEN 7 ELSE 31 END AS period,
    nullif(skus.unit_cost, 0) AS sku_price,
    -- Most costs name no currency, and are spared these look-ups.
    CASE WHEN skus.currency IS NOT NULL THEN (SELECT currency FROM planner.sku_costs WHERE sku_id = skus.id) END AS currency,
    CASE WHEN skus.currency IS NULL THEN 1 ELSE (SELECT rate FROM planner.sku_costs WHERE sku_id = skus.id) END AS rate,
    EXISTS (SELECT FROM planner.offers) AND EXISTS (  -- the first is looked up only once
        SELECT FROM planner.offers
        WHERE sku_id = items.sku_id AND supplier_id = coalesce(skus.supplier_id, supplier_id)
            AND (NOT active OR valid_to < %(as_of)s OR valid_from > %(as_of)s) OFFSET 0
    ) AS has_lapsed_offers,
    skus.unit_price, skus.lead_time_days AS quoted_lead_time_days, skus.pack_size,
    skus.min_order_quantity, skus.shelf_life_days, skus.active_from, skus.active_until,
    skus.planned_like_id IS NOT NULL AS is_like_another, coalesce(skus.like_factor, 1) AS like_factor,
    CASE WHEN skus.planned_like_id IS NOT NULL THEN (
        SELECT id FROM planner.items AS model
        WHERE (model.sku_id, model.location_id) = (skus.planned_like_id, items.location_id)
    ) END AS like_id
FROM items
FULL JOIN (
    SELECT locations.*, supplied_from_id, transit_days
    FROM planner.locations LEFT JOIN planner.supply_routes ON location_id = locations.id
    WHERE locations.id = ANY (ARRAY(SELECT DISTINCT location_id FROM items))
) AS places ON places.id = items.location_id
FULL JOIN (SELECT * FROM planner.skus WHERE id = ANY (ARRAY(SELECT sku_id FROM items))) AS skus ON skus.id = items.sku_id
