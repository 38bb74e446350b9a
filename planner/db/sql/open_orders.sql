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
SELECT item_id, po, order_date, due_date, quantity, avg_lead_time_days, settings, other_sku,
    (SELECT as_of FROM planner.run_log WHERE id = %(run_id)s) AS as_of
FROM codes JOIN plan USING (item_id)
CROSS JOIN LATERAL (
    SELECT line.id, po, order_date, due_date, quantity,
        CASE WHEN items.id <> ALL (members) THEN sku END AS other_sku
    FROM planner.items
    JOIN planner.skus ON skus.id = items.sku_id
    JOIN planner.lead_time_receipts AS line ON line.item_id = items.id
    WHERE (items.sku_id, items.location_id) = (codes.sku_id, codes.location_id)
        AND closed_at IS NULL AND receipt_date IS NULL AND quantity > 0
        AND NOT (from_alert AND line.item_id = ANY (members) AND EXISTS (
            SELECT FROM planner.lead_time_receipts AS filed
            WHERE filed.item_id = ANY (members) AND filed.item_id <> line.item_id
                AND planner.code_key(filed.po) = planner.code_key(line.po)
        ))
    OFFSET 0
) AS line
ORDER BY coalesce(due_date, order_date), line.id
