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
    coalesce(promised, 0) AS promised, coalesce(expiring_quantity, 0) AS expiring_quantity,
    expiring_value, expires_on
FROM planner.run_log
JOIN planner.item_plans ON item_plans.run_id = run_log.id
JOIN planner.item_codes USING (item_id)
LEFT JOIN planner.suppliers ON suppliers.id = item_plans.supplier_id
WHERE run_log.in_history;

CREATE OR REPLACE VIEW planner.plan AS
SELECT * FROM planner.plan_history
WHERE as_of = (SELECT max(as_of) FROM planner.run_log WHERE in_history);

CREATE OR REPLACE VIEW planner.excess AS
SELECT sku, name, location, supplier, unit_cost, on_hand, days_of_cover, excess_quantity, excess_value,
    excess_on_order, avg_daily_demand = 0 AND days_of_cover IS NULL AS dead, inactive,
    coalesce(expiring_quantity, 0) AS expiring_quantity, expiring_value, expires_on
FROM (
    SELECT run_id, item_id, supplier_id, unit_cost, on_hand, avg_daily_demand, days_of_cover,
        excess_quantity, excess_value, excess_on_order, false AS inactive,
        expiring_quantity, expiring_value, expires_on
    FROM planner.item_plans
    UNION ALL
    SELECT run_id, item_id, supplier_id, unit_cost, on_hand, avg_daily_demand, days_of_cover,
        excess_quantity, excess_value, excess_on_order, true, NULL, NULL, NULL
    FROM planner.inactive_stock
) AS held
JOIN planner.item_codes USING (item_id)
LEFT JOIN planner.suppliers ON suppliers.id = supplier_id
WHERE run_id = (SELECT max(id) FROM planner.run_log WHERE in_history)
    AND (excess_quantity > 0 OR excess_on_order > 0 OR expiring_quantity > 0);

CREATE OR REPLACE VIEW planner.forecast AS
SELECT sku, location, run_log.as_of + 7 * (week - 1) AS week_start,
    coalesce(weeks[week], 7 * usual_daily_demand, 7 * expected_daily_demand) AS quantity
FROM planner.run_log
JOIN planner.item_plans ON item_plans.run_id = run_log.id
JOIN planner.item_codes USING (item_id)
LEFT JOIN planner.plan_outlooks USING (run_id, item_id)
CROSS JOIN generate_series(  -- a plan from before this migration knows only half a year
    1, CASE WHEN EXISTS (SELECT FROM planner.plan_projections) THEN 53 ELSE 26 END
) AS week
WHERE run_log.id = (SELECT max(id) FROM planner.run_log WHERE in_history);

-- What is to be done today comes from the lists themselves, which follow each recorded order at once.
CREATE VIEW planner.planned_lines AS
SELECT plan.item_id, todo.supplier_id, plan.from_location_id, placed.order_date,
    placed.order_date + coalesce(
        CASE WHEN action = kind THEN due_days[1] - order_days[1] END, ceil(avg_lead_time_days)::integer
    ) AS due_date,
    todo.order_quantity AS quantity,
    CASE WHEN todo.order_quantity = plan.order_quantity OR offer_chosen IS NULL THEN plan.unit_cost ELSE coalesce((
        -- What an order has left of a line may fall in another price break.
        SELECT price * rate FROM planner.offer_prices AS offers JOIN planner.items USING (sku_id)
        WHERE items.id = plan.item_id AND offers.supplier_id = plan.supplier_id AND price > 0
            AND coalesce(offers.min_order_quantity, 0) <= todo.order_quantity
            AND daterange(valid_from, valid_to, '[]') @> as_of
        ORDER BY offers.min_order_quantity DESC NULLS LAST, valid_from DESC NULLS LAST LIMIT 1
    ), entry_cost, plan.unit_cost) END AS unit_cost,
    state <> 'snoozed' AS on_list
FROM planner.run_log
JOIN planner.item_plans AS plan ON plan.run_id = run_log.id
JOIN planner.to_do AS todo USING (item_id)
LEFT JOIN planner.plan_projections USING (run_id, item_id)
CROSS JOIN LATERAL (SELECT greatest(as_of, order_on, snoozed_until)) AS placed (order_date)
WHERE run_id = (SELECT max(id) FROM planner.run_log WHERE in_history) AND kind IN ('buy', 'top_up', 'transfer')
UNION ALL
SELECT item_id, supplier_id, from_location_id, as_of + line.order_day, as_of + line.due_day, line.quantity,
    coalesce(line.unit_cost, entry_cost, plan.unit_cost), false
FROM planner.run_log
JOIN planner.item_plans AS plan ON plan.run_id = run_log.id
JOIN planner.plan_projections USING (run_id, item_id)
CROSS JOIN unnest(order_days, due_days, quantities, unit_costs)
    WITH ORDINALITY AS line (order_day, due_day, quantity, unit_cost, place)
WHERE run_id = (SELECT max(id) FROM planner.run_log WHERE in_history)
    AND (place > 1 OR action NOT IN ('buy', 'top_up', 'transfer'));

CREATE VIEW planner.planned_orders AS
SELECT sku, location, supplier, order_date, due_date, quantity, quantity * unit_cost AS cost,
    on_list AS on_buy_list
FROM planner.planned_lines
JOIN planner.item_codes USING (item_id)
LEFT JOIN planner.suppliers ON suppliers.id = supplier_id
WHERE from_location_id IS NULL;

CREATE VIEW planner.planned_transfers AS
SELECT sku, codes.location, source.location AS from_location, order_date, due_date, quantity
FROM planner.planned_lines
JOIN planner.item_codes AS codes USING (item_id)
JOIN planner.locations AS source ON source.id = from_location_id;

CREATE VIEW planner.outlook AS
SELECT grouped_by, coalesce(supplier, location, category) AS name, month, purchases, payments, sales,
    cost_of_sales, stock_value, order_lines, lines_without_cost, items_without_price
FROM planner.plan_months
LEFT JOIN planner.suppliers ON suppliers.id = supplier_id
LEFT JOIN planner.locations ON locations.id = location_id
WHERE run_id = (SELECT max(id) FROM planner.run_log WHERE in_history);

CREATE VIEW planner.late_customer_orders AS
SELECT order_number, sku, location, due_date, quantity, short_quantity, ready_on
FROM planner.plan_shortfalls JOIN planner.item_codes USING (item_id)
WHERE run_id = (SELECT max(id) FROM planner.run_log WHERE in_history);

COMMENT ON COLUMN planner.plan_history.promised IS 'What the reorder point holds for customer orders, beyond the forecast, in units.';
COMMENT ON COLUMN planner.plan_history.expiring_quantity IS 'Stock that is expected to expire unsold, in units.';
COMMENT ON COLUMN planner.plan_history.expiring_value IS 'That stock at unit cost. NULL with no cost, or with nothing to expire.';
COMMENT ON COLUMN planner.plan_history.expires_on IS 'The last day of the first lot that will not sell out.';
COMMENT ON COLUMN planner.plan.promised IS 'What the reorder point holds for customer orders, beyond the forecast, in units.';
COMMENT ON COLUMN planner.plan.expiring_quantity IS 'Stock that is expected to expire unsold, in units.';
COMMENT ON COLUMN planner.plan.expiring_value IS 'That stock at unit cost. NULL with no cost, or with nothing to expire.';
COMMENT ON COLUMN planner.plan.expires_on IS 'The last day of the first lot that will not sell out.';

COMMENT ON VIEW planner.excess IS 'Each item with more in stock or on order than it needs, or with stock that will expire, at the current plan''s run. Unlike the plan, it includes inactive SKUs.';
COMMENT ON COLUMN planner.excess.expiring_quantity IS 'Stock that is expected to expire unsold, in units.';
COMMENT ON COLUMN planner.excess.expiring_value IS 'That stock at unit cost. NULL with no cost, or with nothing to expire.';
COMMENT ON COLUMN planner.excess.expires_on IS 'The last day of the first lot that will not sell out.';

COMMENT ON VIEW planner.forecast IS 'The demand that the current plan expects: 53 weeks for each item.';
COMMENT ON COLUMN planner.forecast.quantity IS 'Expected demand, with seasons, events, your own forecasts and customer orders, in units.';

COMMENT ON VIEW planner.planned_lines IS 'Internal: the planned purchases and transfers.';
COMMENT ON COLUMN planner.planned_lines.item_id IS 'The item.';
COMMENT ON COLUMN planner.planned_lines.supplier_id IS 'Its supplier, for a purchase.';
COMMENT ON COLUMN planner.planned_lines.from_location_id IS 'Its source, for a transfer.';
COMMENT ON COLUMN planner.planned_lines.order_date IS 'When it is placed.';
COMMENT ON COLUMN planner.planned_lines.due_date IS 'When it arrives.';
COMMENT ON COLUMN planner.planned_lines.quantity IS 'In units.';
COMMENT ON COLUMN planner.planned_lines.unit_cost IS 'At that quantity.';
COMMENT ON COLUMN planner.planned_lines.on_list IS 'Whether it is on today''s list.';

COMMENT ON VIEW planner.planned_orders IS 'What following the plan would buy in the next 12 months, if demand is as expected.';
COMMENT ON COLUMN planner.planned_orders.sku IS 'The SKU''s code, as first spelled.';
COMMENT ON COLUMN planner.planned_orders.location IS 'The location''s code, as first spelled.';
COMMENT ON COLUMN planner.planned_orders.supplier IS 'The supplier that it is bought from.';
COMMENT ON COLUMN planner.planned_orders.order_date IS 'The day on which it is to be ordered.';
COMMENT ON COLUMN planner.planned_orders.due_date IS 'The day on which it would arrive.';
COMMENT ON COLUMN planner.planned_orders.quantity IS 'In units.';
COMMENT ON COLUMN planner.planned_orders.cost IS 'Of the whole line, at the prices that the run knew. NULL with no cost.';
COMMENT ON COLUMN planner.planned_orders.on_buy_list IS 'Whether it is a line of today''s buy list.';

COMMENT ON VIEW planner.planned_transfers IS 'What following the plan would send between your locations in the next 12 months.';
COMMENT ON COLUMN planner.planned_transfers.sku IS 'The SKU''s code, as first spelled.';
COMMENT ON COLUMN planner.planned_transfers.location IS 'The location that receives it.';
COMMENT ON COLUMN planner.planned_transfers.from_location IS 'The location that sends it.';
COMMENT ON COLUMN planner.planned_transfers.order_date IS 'The day on which it is to be sent.';
COMMENT ON COLUMN planner.planned_transfers.due_date IS 'The day on which it would arrive.';
COMMENT ON COLUMN planner.planned_transfers.quantity IS 'In units.';

COMMENT ON VIEW planner.outlook IS 'The current plan''s next 12 months in money, by calendar month. The first and the last are part months. Always filter on grouped_by.';
COMMENT ON COLUMN planner.outlook.grouped_by IS 'all, supplier, category or location. The rows of each add up to the whole.';
COMMENT ON COLUMN planner.outlook.name IS 'Of the supplier, category or location. NULL for the items that have none, and for all.';
COMMENT ON COLUMN planner.outlook.month IS 'Its first day.';
COMMENT ON COLUMN planner.outlook.purchases IS 'The cost of the orders that are to be placed in it.';
COMMENT ON COLUMN planner.outlook.payments IS 'What falls due in it, for planned orders and for those already placed.';
COMMENT ON COLUMN planner.outlook.sales IS 'Expected sales, at selling prices.';
COMMENT ON COLUMN planner.outlook.cost_of_sales IS 'Expected sales, at cost.';
COMMENT ON COLUMN planner.outlook.stock_value IS 'Stock on hand at its end, at cost.';
COMMENT ON COLUMN planner.outlook.order_lines IS 'The number of order lines that are to be placed in it.';
COMMENT ON COLUMN planner.outlook.lines_without_cost IS 'Those of them that have no cost, and so are missing from the money.';
COMMENT ON COLUMN planner.outlook.items_without_price IS 'The items that sell in it and have no selling price, and so are missing from sales.';

COMMENT ON VIEW planner.late_customer_orders IS 'The customer orders that cannot be met by their day, even if stock is kept for them and more is ordered at once. As of the current plan''s run.';
COMMENT ON COLUMN planner.late_customer_orders.order_number IS 'The customer order''s number.';
COMMENT ON COLUMN planner.late_customer_orders.sku IS 'The SKU''s code, as first spelled.';
COMMENT ON COLUMN planner.late_customer_orders.location IS 'The location''s code, as first spelled.';
COMMENT ON COLUMN planner.late_customer_orders.due_date IS 'The day for which it was promised.';
COMMENT ON COLUMN planner.late_customer_orders.quantity IS 'What is still to ship, in units.';
COMMENT ON COLUMN planner.late_customer_orders.short_quantity IS 'The part of that which will be missing on the day.';
COMMENT ON COLUMN planner.late_customer_orders.ready_on IS 'The first day on which all of it could be there. NULL if it cannot be had.';
