-- The policies that can apply to some items.
SELECT * FROM planner.policy_settings WHERE sku_id IS NULL
UNION ALL
SELECT * FROM planner.policy_settings
WHERE EXISTS (SELECT FROM planner.policy_settings WHERE sku_id IS NOT NULL)
    AND sku_id = ANY (ARRAY(SELECT sku_id FROM planner.items WHERE id = ANY ((SELECT %(item_ids)s)::integer[])))
