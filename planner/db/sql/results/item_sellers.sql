-- For each of some items: itself, and the items whose sales are part of its demand.
WITH RECURSIVE sellers (item_id, seller_id) AS (
    SELECT id, id FROM unnest(%(item_ids)s::integer[]) AS id
    UNION
    SELECT item_id, linked.id FROM sellers CROSS JOIN LATERAL (
        SELECT unnest(source_item_ids) FROM planner.item_plans
        WHERE run_id = %(run_id)s AND item_id = seller_id
        UNION ALL
        -- A kit's row of the plan does not name the SKUs that it replaces.
        SELECT old.id FROM planner.items AS successor
        JOIN planner.skus ON replaced_by_id = successor.sku_id
        JOIN planner.items AS old ON old.sku_id = skus.id AND old.location_id = successor.location_id
        WHERE successor.id = seller_id
    ) AS linked (id)
)
TABLE sellers
