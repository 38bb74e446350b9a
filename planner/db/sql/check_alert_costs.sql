-- Those of some alerts that are to buy, with their cost under a plan.
SELECT id, item_id, alert.order_quantity * unit_cost AS cost, to_check
FROM planner.alerts AS alert
CROSS JOIN LATERAL (
    SELECT planner.unit_cost_of(plan, alert.supplier_id, alert.order_quantity) AS unit_cost,
        check_reason IS NOT NULL AS to_check
    FROM planner.item_plans AS plan WHERE run_id = %(run_id)s AND item_id = alert.item_id OFFSET 0
) AS plan
WHERE id = ANY (%(alert_ids)s::integer[]) AND kind = 'buy'
