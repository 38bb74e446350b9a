-- An item's levels in each plan that is still kept. OFFSET makes these look-ups by key.
SELECT as_of, plan.*
FROM planner.run_log
CROSS JOIN LATERAL (
    SELECT reorder_point, safety_stock FROM planner.item_plans
    WHERE run_id = run_log.id AND item_id = %(item_id)s OFFSET 0
) AS plan
WHERE in_history
ORDER BY as_of
