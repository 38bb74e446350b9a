-- Update the cells that the file fills, and count the SKUs that were there and have changed.
WITH spellings AS (
    SELECT DISTINCT ON (category_key) category_key, category
    FROM (
        SELECT category_key, category, 0 AS line FROM planner.skus
        UNION ALL
        SELECT planner.code_key(category), category, line FROM pg_temp.details
    ) AS spelled
    WHERE category IS NOT NULL
    ORDER BY category_key, line, category
),
wanted AS (
    SELECT skus.id, is_new,
        coalesce(details.name, skus.name) AS name,
        coalesce(spellings.category, skus.category) AS category,
        coalesce(details.supplier_id, skus.supplier_id) AS supplier_id,
        coalesce(details.unit_cost, skus.unit_cost) AS unit_cost,
        coalesce(details.unit_price, skus.unit_price) AS unit_price,
        coalesce(details.lead_time_days, skus.lead_time_days) AS lead_time_days,
        coalesce(details.pack_size, skus.pack_size) AS pack_size,
        coalesce(details.min_order_quantity, skus.min_order_quantity) AS min_order_quantity,
        is_wanted AND NOT is_unbought AS active,
        nullif(is_wanted AND is_unbought, false) AS active_if_kit,
        coalesce(details.active_from, skus.active_from) AS active_from,
        coalesce(details.purchase_unit, skus.purchase_unit) AS purchase_unit,
        coalesce(details.replaced_by_id, skus.replaced_by_id) AS replaced_by_id,
        coalesce(
            details.conversion_factor,  -- another successor does not keep the old one's factor
            CASE WHEN coalesce(details.replaced_by_id = skus.replaced_by_id, true) THEN skus.conversion_factor END
        ) AS conversion_factor,
        coalesce(details.currency, skus.currency) AS currency,
        coalesce(details.phantom, skus.phantom) AS phantom,
        coalesce(details.shelf_life_days, skus.shelf_life_days) AS shelf_life_days,
        coalesce(details.active_until, skus.active_until) AS active_until,
        coalesce(details.planned_like_id, skus.planned_like_id) AS planned_like_id,
        CASE  -- a factor belongs to the SKU that it was given with
            WHEN coalesce(details.planned_like_id, skus.planned_like_id) = skus.planned_like_id
                THEN coalesce(details.like_factor, skus.like_factor)
            WHEN details.planned_like_id IS NOT NULL THEN details.like_factor
        END AS like_factor
    FROM pg_temp.details
    JOIN planner.skus ON skus.id = details.sku_id
    LEFT JOIN spellings ON spellings.category_key = planner.code_key(details.category)
    -- What is not bought is inactive. A kit is never bought, but must stay active for its parts.
    CROSS JOIN LATERAL (SELECT NOT skus.active AND active_if_kit IS TRUE) AS stored (was_unbought)
    CROSS JOIN LATERAL (
        SELECT coalesce(details.active, skus.active OR was_unbought),
            coalesce(NOT is_bought, was_unbought AND details.active IS NULL)
                AND NOT EXISTS (SELECT FROM planner.kits WHERE kit_id = skus.id)
    ) AS given (is_wanted, is_unbought)
),
updated AS (
    UPDATE planner.skus AS s
    SET (name, category, supplier_id, unit_cost, unit_price, lead_time_days, pack_size,
            min_order_quantity, active, active_from, purchase_unit, replaced_by_id,
            conversion_factor, currency, phantom, active_if_kit,
            shelf_life_days, active_until, planned_like_id, like_factor)
        = (w.name, w.category, w.supplier_id, w.unit_cost, w.unit_price, w.lead_time_days, w.pack_size,
            w.min_order_quantity, w.active, w.active_from, w.purchase_unit, w.replaced_by_id,
            w.conversion_factor, w.currency, w.phantom, w.active_if_kit,
            w.shelf_life_days, w.active_until, w.planned_like_id, w.like_factor)
    FROM wanted AS w
    WHERE s.id = w.id
        AND (s.name, s.category, s.supplier_id, s.unit_cost, s.unit_price, s.lead_time_days, s.pack_size,
            s.min_order_quantity, s.active, s.active_from, s.purchase_unit, s.replaced_by_id,
            s.conversion_factor, s.currency, s.phantom, s.active_if_kit,
            s.shelf_life_days, s.active_until, s.planned_like_id, s.like_factor)
        IS DISTINCT FROM
            (w.name, w.category, w.supplier_id, w.unit_cost, w.unit_price, w.lead_time_days, w.pack_size,
            w.min_order_quantity, w.active, w.active_from, w.purchase_unit, w.replaced_by_id,
            w.conversion_factor, w.currency, w.phantom, w.active_if_kit,
            w.shelf_life_days, w.active_until, w.planned_like_id, w.like_factor)
    RETURNING is_new
)
SELECT count(*) FROM updated WHERE NOT is_new
