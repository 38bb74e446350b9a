-- What inactive SKUs add to the totals of a run's plan.
SELECT coalesce(sum(greatest(on_hand, 0) * unit_cost), 0) AS stock_value,
    coalesce(sum(excess_value), 0) AS excess_value,
    count(*) FILTER (WHERE on_hand > 0 AND unit_cost IS NULL AND role IS NULL) AS unvalued
FROM planner.inactive_stock JOIN planner.item_codes USING (item_id)
WHERE run_id = %(run_id)s AND (%(location)s::text IS NULL OR location = %(location)s)
