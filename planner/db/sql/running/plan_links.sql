-- The links of plan_sku_links.sql, between some items: at the same location.
SELECT items.id AS item_id, target.id AS target_id, quantity, is_kit, is_phantom
FROM planner.items
CROSS JOIN LATERAL (
    SELECT replaced_by_id, coalesce(conversion_factor, 1), false, false FROM planner.skus
    WHERE id = items.sku_id AND replaced_by_id IS NOT NULL
    UNION ALL
    SELECT component_id, quantity, true, coalesce(kits.phantom, skus.phantom, false)
    FROM planner.kits JOIN planner.skus ON skus.id = kit_id
    WHERE kit_id = items.sku_id AND replaced_by_id IS NULL
) AS link (sku_id, quantity, is_kit, is_phantom)
CROSS JOIN LATERAL (  -- a plain join may be planned as a pass over all items
    SELECT id FROM planner.items AS other
    WHERE (other.sku_id, other.location_id) = (link.sku_id, items.location_id) OFFSET 0
) AS target
WHERE items.id = ANY (block.item_ids)
    -- Looked up once, which spares a catalogue without links the rest.
    AND (EXISTS (SELECT FROM planner.kits) OR EXISTS (SELECT FROM planner.skus WHERE replaced_by_id IS NOT NULL))
