-- The policies that can apply to a range of items.
SELECT * FROM planner.policy_settings WHERE sku_id IS NULL
UNION ALL
SELECT * FROM planner.policy_settings
WHERE sku_id IN (SELECT sku_id FROM planner.items WHERE id BETWEEN %(first)s AND %(last)s)
