-- Those of some alerts that are to buy, with their cost under a plan.
SELECT id, item_id, supplier_id, order_quantity, unit_cost, has_changed, to_check
FROM planner.alerts AS alert
CROSS JOIN LATERAL (
    SELECT unit_cost, offer_chosen IS NOT NULL AND alert.order_quantity <> plan.order_quantity AS has_changed,
        check_reason IS NOT NULL AS to_check
    FROM planner.item_plans AS plan WHERE run_id = %(run_id)s AND item_id = alert.item_id OFFSET 0
) AS plan
WHERE id = ANY (%(alert_ids)s::integer[]) AND kind = 'buy'
