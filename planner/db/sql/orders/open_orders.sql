-- The open lines of some items of a plan, with those of the locations that are joined to each, and
-- those of the SKUs that it replaces or is a part of. For these last, other_sku has the code.
WITH RECURSIVE plan AS MATERIALIZED (
    SELECT found.* FROM unnest(%(item_ids)s::integer[]) AS wanted (id)
    CROSS JOIN LATERAL (
        -- OFFSET makes this a look-up by key, whatever the statistics say of a new plan.
        SELECT item_id, item_id || joined_item_ids AS members, avg_lead_time_days, settings
        FROM planner.item_plans
        WHERE run_id = %(run_id)s AND item_id = wanted.id OFFSET 0
    ) AS found
),
links (sku_id, counts_for) AS MATERIALIZED (
    SELECT id, replaced_by_id FROM planner.skus WHERE replaced_by_id IS NOT NULL
    UNION ALL SELECT kit_id, component_id FROM planner.kits
),
codes (item_id, sku_id, location_id) AS (
    SELECT item_id, sku_id, location_id FROM plan JOIN planner.items ON items.id = ANY (members)
    UNION
    SELECT item_id, links.sku_id, location_id FROM codes JOIN links ON counts_for = codes.sku_id
)
SELECT item_id, order_id, po, order_date, expected_date AS due_date, quantity, shipped, avg_lead_time_days, settings,
    other_sku, (SELECT as_of FROM planner.run_log WHERE id = %(run_id)s) AS as_of
FROM codes JOIN plan USING (item_id)
CROSS JOIN LATERAL (
    SELECT part.*, CASE WHEN items.id <> ALL (members) THEN sku END AS other_sku
    FROM planner.items
    JOIN planner.skus ON skus.id = items.sku_id
    CROSS JOIN LATERAL (
        SELECT id, order_id, order_date, expected_date, quantity, shipped FROM planner.order_parts
        WHERE item_id = items.id AND state = 'open' OFFSET 0
    ) AS part
    WHERE (items.sku_id, items.location_id) = (codes.sku_id, codes.location_id) OFFSET 0
) AS line
JOIN planner.purchase_orders AS orders ON orders.id = order_id
ORDER BY coalesce(expected_date, order_date), line.id
