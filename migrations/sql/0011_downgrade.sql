-- A view can lose columns only by being dropped.
DROP VIEW planner.plan, planner.plan_history;
ALTER TABLE planner.item_plans DROP COLUMN check_kind, DROP COLUMN check_reason, DROP COLUMN check_day,
    DROP COLUMN own_daily_demand, DROP COLUMN one_off_units, DROP COLUMN one_offs_factor,
    DROP COLUMN newness_factor, DROP COLUMN too_late;
ALTER TABLE planner.plan_outlooks DROP COLUMN falls_on, DROP COLUMN falls_to;

CREATE VIEW planner.plan_history AS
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
    excess_quantity, excess_value, excess_on_order, spare_elsewhere
FROM planner.run_log
JOIN planner.item_plans ON item_plans.run_id = run_log.id
JOIN planner.item_codes USING (item_id)
LEFT JOIN planner.suppliers ON suppliers.id = item_plans.supplier_id
WHERE run_log.in_history;

CREATE VIEW planner.plan AS
SELECT * FROM planner.plan_history
WHERE as_of = (SELECT max(as_of) FROM planner.run_log WHERE in_history);
