-- OFFSET makes each of these a look-up by key, whatever the statistics say of a new plan.
SELECT alert.*, plan.*,
    (SELECT supplier FROM planner.suppliers WHERE id = alert.supplier_id) AS supplier
FROM unnest(%(alert_ids)s::integer[]) WITH ORDINALITY AS wanted (id, place)
CROSS JOIN LATERAL (SELECT * FROM planner.alerts WHERE id = wanted.id OFFSET 0) AS alert
CROSS JOIN LATERAL (
    SELECT sku, location, name, unit_cost, reserved, avg_lead_time_days, warnings
    FROM planner.item_plans JOIN planner.item_codes USING (item_id)
    WHERE run_id = %(run_id)s AND item_id = alert.item_id OFFSET 0
) AS plan
ORDER BY place
