-- Each link of a kit or a replaced SKU that leads to a SKU, over any number of others.
WITH RECURSIVE links AS NOT MATERIALIZED (
    SELECT id AS sku_id, replaced_by_id AS target_id,
        coalesce(conversion_factor, 1)::float8 AS quantity, false AS is_kit
    FROM planner.skus WHERE replaced_by_id IS NOT NULL
    UNION ALL
    SELECT kit_id, component_id, quantity::float8, true
    FROM planner.kits JOIN planner.skus ON skus.id = kit_id WHERE replaced_by_id IS NULL
), reached AS (
    SELECT * FROM links WHERE target_id = %(sku_id)s
    UNION
    SELECT links.* FROM reached JOIN links ON links.target_id = reached.sku_id
)
TABLE reached
