-- What a budget needs to know of some items of a plan, in the order of their ids.
SELECT plan.min_order_quantity AS least_quantity,
    coalesce(plan.pack_size, (settings -> 'rounding' ->> 0)::float8, 1) AS step,
    lost_sale_cost AS value, expected_daily_demand AS daily_demand, demand_dispersion AS dispersion,
    avg_lead_time_days + coalesce(closed_days, 0) AS lead_time_days,
    greatest((settings -> 'review_days' ->> 0)::float8, order_gap_days, 0) AS review_days,
    coalesce(promised, 0) AS promised, plan.supplier_id, order_up_to - reorder_point AS batch, offer_chosen IS NOT NULL AND entry_cost IS NOT NULL AS has_breaks
FROM unnest(%(item_ids)s::integer[]) WITH ORDINALITY AS wanted (id, place)
JOIN planner.item_plans AS plan ON run_id = %(run_id)s AND item_id = wanted.id
ORDER BY place
