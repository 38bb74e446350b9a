DROP VIEW planner.late_customer_orders, planner.outlook, planner.planned_transfers, planner.planned_orders,
    planner.planned_lines;

-- A view can lose columns only by being dropped, which would lose its grants. So they stay, blank.
CREATE OR REPLACE VIEW planner.plan_history AS
SELECT sku, location, run_log.as_of, method, abc_class, xyz_class, demand_days,
    avg_daily_demand, std_daily_demand, max_daily_demand,
    avg_lead_time_days, std_lead_time_days, max_lead_time_days, lead_time_source,
    lead_time_demand, safety_stock, reorder_point, order_up_to,
    on_hand, on_order, inventory_position, days_of_cover, stockout_date,
    item_plans.below_reorder_point, action, order_quantity,
    safety_stock_value, annual_carrying_cost, item_plans.warnings,
    name, category, supplier, unit_cost, service_level, expected_daily_demand, reserved,
    joined_locations,
    order_packs, order_on,
    (SELECT supplier FROM planner.suppliers WHERE id = faster_supplier_id) AS faster_supplier,
    linked_position, downstream_position,
    (SELECT location FROM planner.locations WHERE id = from_location_id) AS from_location,
    excess_quantity, excess_value, excess_on_order, spare_elsewhere, check_reason,
    NULL::double precision AS promised, NULL::double precision AS expiring_quantity,
    NULL::double precision AS expiring_value, NULL::date AS expires_on
FROM planner.run_log
JOIN planner.item_plans ON item_plans.run_id = run_log.id
JOIN planner.item_codes USING (item_id)
LEFT JOIN planner.suppliers ON suppliers.id = item_plans.supplier_id
WHERE run_log.in_history;

CREATE OR REPLACE VIEW planner.excess AS
SELECT sku, name, location, supplier, unit_cost, on_hand, days_of_cover, excess_quantity, excess_value,
    excess_on_order, avg_daily_demand = 0 AND days_of_cover IS NULL AS dead, inactive,
    NULL::double precision AS expiring_quantity, NULL::double precision AS expiring_value,
    NULL::date AS expires_on
FROM (
    SELECT run_id, item_id, supplier_id, unit_cost, on_hand, avg_daily_demand, days_of_cover,
        excess_quantity, excess_value, excess_on_order, false AS inactive
    FROM planner.item_plans
    UNION ALL
    SELECT run_id, item_id, supplier_id, unit_cost, on_hand, avg_daily_demand, days_of_cover,
        excess_quantity, excess_value, excess_on_order, true
    FROM planner.inactive_stock
) AS held
JOIN planner.item_codes USING (item_id)
LEFT JOIN planner.suppliers ON suppliers.id = supplier_id
WHERE run_id = (SELECT max(id) FROM planner.run_log WHERE in_history)
    AND (excess_quantity > 0 OR excess_on_order > 0);

CREATE OR REPLACE VIEW planner.forecast AS
SELECT sku, location, run_log.as_of + 7 * (week - 1) AS week_start,
    coalesce(weeks[week], 7 * usual_daily_demand, 7 * expected_daily_demand) AS quantity
FROM planner.run_log
JOIN planner.item_plans ON item_plans.run_id = run_log.id
JOIN planner.item_codes USING (item_id)
LEFT JOIN planner.plan_outlooks USING (run_id, item_id)
CROSS JOIN generate_series(1, 26) AS week
WHERE run_log.id = (SELECT max(id) FROM planner.run_log WHERE in_history);

DROP TABLE planner.plan_shortfalls, planner.plan_months, planner.plan_projections;
ALTER TABLE planner.plan_outlooks DROP dated_days, DROP dated_quantities, DROP last_day;
ALTER TABLE planner.item_plans DROP promised, DROP brought_forward, DROP most_that_sells, DROP expiring_quantity,
    DROP expiring_value, DROP expiring_later, DROP expires_on, DROP borrowed_share;
