-- The staged events whose scope holds no item that has sold or is forecast, as a typo would cause.
WITH selling AS NOT MATERIALIZED (
    SELECT sku_id, category_key, location_id
    FROM planner.items JOIN planner.skus ON skus.id = items.sku_id
    WHERE (SELECT min(day) FROM planner.demand_observations WHERE item_id = items.id) IS NOT NULL
        OR (SELECT min(day) FROM planner.own_forecasts WHERE item_id = items.id) IS NOT NULL
),
scopes AS (
    SELECT min(name) AS name, sku_id, planner.code_key(category) AS category_key, location_id
    FROM pg_temp.listed GROUP BY 2, 3, 4
)
SELECT DISTINCT name FROM scopes
WHERE NOT CASE WHEN scopes.sku_id IS NULL
    THEN EXISTS (
        SELECT FROM selling
        WHERE (scopes.category_key IS NULL OR category_key = scopes.category_key)
            AND location_id = coalesce(scopes.location_id, location_id)
    )
    ELSE EXISTS (
        SELECT FROM selling
        WHERE sku_id = scopes.sku_id
            AND (scopes.category_key IS NULL OR category_key = scopes.category_key)
            AND location_id = coalesce(scopes.location_id, location_id)
    )
END
ORDER BY name
