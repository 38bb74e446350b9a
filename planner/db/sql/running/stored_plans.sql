-- What a revision takes from the plan of some items. OFFSET makes each a look-up by key, whatever the
-- statistics say of a new plan.
SELECT plan.*, (SELECT as_of FROM planner.run_log WHERE id = %(run_id)s) AS as_of,
    usual_daily_demand, weeks, weekdays, events, dated_days, dated_quantities, last_day
FROM unnest(%(item_ids)s::integer[]) AS wanted (id)
CROSS JOIN LATERAL (
    SELECT item_id, supplier_id, settings, expected_daily_demand, lead_time_demand, raw_safety_stock, safety_stock,
        reorder_point, order_up_to, safety_stock_value, annual_carrying_cost, covered_by_kits, passing_lack,
        most_for_source, avg_lead_time_days, closed_days, order_gap_days, promised, brought_forward,
        expiring_quantity, expiring_later
    FROM planner.item_plans WHERE run_id = %(run_id)s AND item_id = wanted.id OFFSET 0
) AS plan
LEFT JOIN LATERAL (
    SELECT * FROM planner.plan_outlooks WHERE run_id = %(run_id)s AND item_id = wanted.id OFFSET 0
) AS outlook ON true
