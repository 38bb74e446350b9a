-- The active items at a stock file's locations that it lacks on its last day there. `matters` is
-- true for those that a zero would change: they had stock, or they sell and were never counted.
WITH main AS MATERIALIZED (SELECT id FROM planner.locations WHERE key = 'main'),
given AS MATERIALIZED (
    SELECT counted.*, location_id FROM pg_temp.counted JOIN planner.items ON items.id = item_id
),
places AS MATERIALIZED (
    -- In a file with one figure for each item, an earlier day is only when that one was counted.
    SELECT location_id, max(day) AS day, max(days) > 1 AS is_history FROM given GROUP BY 1
),
lacking AS MATERIALIZED (
    SELECT items.id, items.sku_id, location_id, places.day
    FROM places JOIN planner.items USING (location_id)
    WHERE NOT EXISTS (
        SELECT FROM pg_temp.counted
        WHERE counted.item_id = items.id AND (counted.day = places.day OR NOT is_history)
    )
),
at_these AS (
    SELECT lacking.sku_id, lacking.location_id, lacking.day, CASE
        WHEN latest.day IS NULL THEN EXISTS (
            SELECT FROM planner.demand_observations WHERE item_id = lacking.id
        ) OR EXISTS (  -- or it has the demand of a shop, a kit or a forecast
            SELECT FROM planner.item_plans
            WHERE run_id = (SELECT max(id) FROM planner.run_log WHERE in_history)
                AND item_id = lacking.id AND action = 'unknown' AND expected_daily_demand > 0
        )
        ELSE latest.day <= lacking.day AND (latest.on_hand, latest.incoming) <> (0, 0)
    END AS matters
    FROM lacking
    LEFT JOIN LATERAL (
        SELECT * FROM planner.stock_figures WHERE item_id = lacking.id ORDER BY day DESC LIMIT 1
    ) AS latest ON true
    -- Every SKU has an item at `main`. It means nothing if the SKU's stock is kept elsewhere.
    WHERE latest.day IS NOT NULL OR lacking.location_id <> (TABLE main) OR NOT EXISTS (
        SELECT FROM planner.items AS other
        WHERE other.sku_id = lacking.sku_id AND other.id <> lacking.id AND CASE
            WHEN EXISTS (SELECT FROM planner.demand_observations WHERE item_id = lacking.id)
            THEN EXISTS (SELECT FROM planner.stock_figures WHERE item_id = other.id)
                AND NOT EXISTS (SELECT FROM planner.demand_observations WHERE item_id = other.id)
            ELSE planner.has_records(other)
        END
    )
),
-- Sales with no location are served from the locations that sell nothing of their own. So a SKU
-- that sells at `main` and has never been in a stock file is missing from those.
storeroom AS MATERIALIZED (
    SELECT location_id, day FROM places
    WHERE location_id <> (TABLE main) AND NOT EXISTS (
        SELECT FROM planner.items, LATERAL (
            SELECT FROM planner.demand_observations WHERE item_id = items.id LIMIT 1
        ) AS sold
        WHERE items.location_id = places.location_id
    )
    ORDER BY location_id LIMIT 1
),
never_counted AS (
    SELECT seller.sku_id, storeroom.location_id, storeroom.day, true AS matters
    FROM storeroom JOIN planner.items AS seller ON seller.location_id = (TABLE main)
    WHERE NOT EXISTS (SELECT FROM places WHERE location_id = seller.location_id)
        AND EXISTS (SELECT FROM planner.demand_observations WHERE item_id = seller.id)
        AND NOT EXISTS (
            SELECT FROM planner.items AS other
            WHERE other.sku_id = seller.sku_id AND (
                other.id IN (SELECT item_id FROM pg_temp.counted)
                OR EXISTS (SELECT FROM planner.stock_figures WHERE item_id = other.id)
            )
        )
)
SELECT sku, location, day, bool_or(matters) AS matters
FROM (TABLE at_these UNION ALL TABLE never_counted) AS missing
JOIN planner.skus ON skus.id = sku_id
JOIN planner.locations ON locations.id = location_id
WHERE skus.active AND (matters OR %(replaces)s)
    AND skus.key NOT IN (SELECT planner.code_key(sku) FROM pg_temp.spared)
GROUP BY skus.key, sku, location, day
ORDER BY skus.key, location
