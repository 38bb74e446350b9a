-- One row for each of some items, with what an index gives in one step.
SELECT items.id AS item_id, items.sku_id, items.location_id, skus.supplier_id,
    skus.key || E'\x1f' || locations.key AS key,
    hashtextextended(skus.key, hashtext(locations.key)) AS seed,
    locations.location, locations.key = 'main' AS at_main,
    skus.category, skus.category_key,
    CASE
        WHEN NOT skus.active THEN false
        WHEN known.recorded THEN true
        -- A SKU that has no location anywhere is planned at `main`.
        WHEN locations.key = 'main' THEN (
            SELECT true FROM planner.items AS other
            WHERE other.sku_id = items.sku_id AND other.id <> items.id AND planner.has_records(other)
            LIMIT 1
        ) IS NULL
        ELSE false
    END AS planned,
    skus.active, known.recorded,
    route.supplied_from_id AS from_location_id, route.transit_days,
    CASE items.demand_period WHEN 'day' THEN 1 WHEN 'week' THEN 7 ELSE 31 END AS period,
    nullif(skus.unit_cost, 0) * worth.rate AS unit_cost, nullif(skus.unit_cost, 0) AS sku_price,
    costs.currency, worth.rate,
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
    ) END AS like_id,
    sold.first AS first_demand, sold.last AS last_demand, packed.item_id IS NOT NULL AS is_packed,
    (
        SELECT day FROM planner.stock_figures
        WHERE item_id = items.id AND day <= least(sold.first, %(as_of)s) AND on_hand > 0
        ORDER BY day LIMIT 1
    ) AS first_stocked,
    counted.day AS counted_on, counted.on_hand AS counted, counted.incoming,
    -- A customer order that has shipped since the count is no longer reserved.
    CASE WHEN counted.reserved > 0 AND EXISTS (SELECT FROM planner.promised_lines) THEN greatest(0, counted.reserved - (
        SELECT coalesce(sum(quantity - unshipped), 0)
        FROM (SELECT planner.shipping_items(items.id) OFFSET 0) AS near (ids) JOIN planner.sales_lines ON item_id = ANY (ids)
        WHERE day > counted.day AND day < %(as_of)s AND quantity > unshipped AND planner.code_key(order_number) IN (
            SELECT key FROM planner.promised_lines WHERE item_id = ANY (ids) AND key <> ''
        )
    )) ELSE counted.reserved END AS reserved
FROM planner.items
LEFT JOIN LATERAL (
    SELECT item_id, first_day, last_day FROM planner.packed_items
    WHERE item_id = items.id AND watch = (SELECT planner.demand_watch()) AND NOT (
        EXISTS (SELECT FROM planner.changed_demand)  -- looked up only once
        AND EXISTS (SELECT FROM planner.changed_demand WHERE item_id = items.id OFFSET 0)
    )
    OFFSET 0
) AS packed ON true
CROSS JOIN LATERAL (  -- a period counts once it has ended
    SELECT CASE items.demand_period WHEN 'day' THEN %(as_of)s WHEN 'week' THEN %(as_of)s - 6 ELSE %(month)s END
) AS counts (until)
CROSS JOIN LATERAL (SELECT packed.item_id IS NOT NULL AND coalesce(last_day < until, true)) AS packs (tell)
CROSS JOIN LATERAL (
    SELECT
        CASE WHEN tell THEN first_day ELSE (
            SELECT min(day) FROM planner.demand_observations WHERE item_id = items.id AND day < until
        ) END AS first,
        CASE WHEN tell THEN last_day ELSE (
            SELECT max(day) FROM planner.demand_observations WHERE item_id = items.id AND day < until
        ) END AS last
    OFFSET 0
) AS sold
LEFT JOIN LATERAL (
    SELECT day, on_hand, reserved, incoming FROM planner.stock_figures
    WHERE item_id = items.id AND day <= %(as_of)s ORDER BY day DESC LIMIT 1
) AS counted ON true
CROSS JOIN LATERAL (
    SELECT sold.last IS NOT NULL OR counted.day IS NOT NULL OR planner.has_records(items) OFFSET 0
) AS known (recorded)
-- As a plain join, it is planned as a pass over all SKUs for every chunk.
CROSS JOIN LATERAL (SELECT * FROM planner.skus WHERE id = items.sku_id OFFSET 0) AS skus
LEFT JOIN LATERAL (  -- most costs name no currency, and are spared this look-up
    SELECT * FROM planner.sku_costs WHERE skus.currency IS NOT NULL AND sku_id = skus.id OFFSET 0
) AS costs ON true
CROSS JOIN LATERAL (SELECT CASE WHEN costs.currency IS NULL THEN 1 ELSE costs.rate END) AS worth (rate)
JOIN planner.locations ON locations.id = items.location_id
LEFT JOIN planner.supply_routes AS route USING (location_id)
WHERE items.id = ANY (%(item_ids)s::integer[])
