-- The policies that can apply to some items.
SELECT * FROM planner.policy_settings WHERE sku_id IS NULL
UNION ALL
SELECT * FROM planner.policy_settings
WHERE sku_id IN (SELECT sku_id FROM planner.items WHERE id = ANY (%(item_ids)s::integer[]))
