CREATE VIEW planner.item_codes AS
SELECT items.id AS item_id, skus.sku, locations.location, skus.name
FROM planner.items
JOIN planner.skus ON skus.id = items.sku_id
JOIN planner.locations ON locations.id = items.location_id;

CREATE VIEW planner.plan_history AS
SELECT sku, location, run_log.as_of, method, abc_class, xyz_class, demand_days,
    avg_daily_demand, std_daily_demand, max_daily_demand,
    avg_lead_time_days, std_lead_time_days, max_lead_time_days, lead_time_source,
    lead_time_demand, safety_stock, reorder_point, order_up_to,
    on_hand, on_order, inventory_position, days_of_cover, stockout_date,
    item_plans.below_reorder_point, action, order_quantity,
    safety_stock_value, annual_carrying_cost, item_plans.warnings,
    name, category, supplier, unit_cost, service_level, expected_daily_demand, reserved
FROM planner.run_log
JOIN planner.item_plans ON item_plans.run_id = run_log.id
JOIN planner.item_codes USING (item_id)
LEFT JOIN planner.suppliers ON suppliers.id = item_plans.supplier_id
WHERE run_log.in_history;

CREATE VIEW planner.plan AS
SELECT * FROM planner.plan_history
WHERE as_of = (SELECT max(as_of) FROM planner.run_log WHERE in_history);

CREATE VIEW planner.reorder_alerts AS
SELECT alerts.id, sku, location, supplier, kind, state, on_hand, inventory_position,
    reorder_point, order_quantity, days_of_cover, stockout_date, opened_at, resolved_at
FROM planner.alerts
JOIN planner.item_codes USING (item_id)
LEFT JOIN planner.suppliers ON suppliers.id = alerts.supplier_id;

CREATE VIEW planner.daily_demand AS
SELECT sku, location, day, sum(quantity::numeric)::double precision AS quantity, demand_period AS period
FROM planner.demand_observations
JOIN planner.items ON items.id = demand_observations.item_id
JOIN planner.skus ON skus.id = items.sku_id
JOIN planner.locations ON locations.id = items.location_id
GROUP BY sku, location, day, demand_period;

CREATE VIEW planner.supplier_lead_times AS
SELECT supplier, count(*) AS receipts,
    avg(receipt_date - order_date)::double precision AS avg_lead_time_days,
    coalesce(stddev_samp(receipt_date - order_date), 0)::double precision AS std_lead_time_days,
    max(receipt_date - order_date) AS max_lead_time_days,
    avg((receipt_date <= due_date)::integer)::double precision AS on_time_rate
FROM planner.lead_time_receipts AS line
JOIN planner.items ON items.id = line.item_id
JOIN planner.skus ON skus.id = items.sku_id
JOIN planner.suppliers ON suppliers.id = coalesce(line.supplier_id, skus.supplier_id)
WHERE receipt_date IS NOT NULL
GROUP BY supplier;

CREATE VIEW planner.runs AS
SELECT id, as_of, status, started_at, finished_at, items, below_reorder_point, to_buy, to_expedite,
    alerts_opened, alerts_resolved, warnings, error
FROM planner.run_log;

CREATE VIEW planner.data_problems AS
SELECT sku, location, problem, detail, run_log.finished_at AS found_at
FROM planner.plan_problems
JOIN planner.run_log ON run_log.id = plan_problems.run_id
JOIN planner.item_codes USING (item_id)
WHERE run_log.id = (SELECT max(id) FROM planner.run_log WHERE in_history)
UNION ALL
SELECT sku, location, 'skipped_row', format('%s line %s: %s', file, line, reason), skipped_at
FROM planner.skipped_rows;

COMMENT ON VIEW planner.item_codes IS 'The codes behind each item_id in the tables.';
COMMENT ON COLUMN planner.item_codes.item_id IS 'The id that tables use for this SKU at this location.';
COMMENT ON COLUMN planner.item_codes.sku IS 'The SKU''s code, as first spelled.';
COMMENT ON COLUMN planner.item_codes.location IS 'The location''s code, as first spelled.';
COMMENT ON COLUMN planner.item_codes.name IS 'The SKU''s name.';

COMMENT ON VIEW planner.plan_history IS 'The plan of each run date that is still kept: one row for each item and date.';
COMMENT ON COLUMN planner.plan_history.as_of IS 'Date for which the plan was made.';
COMMENT ON COLUMN planner.plan_history.method IS 'The method that was used, never auto.';
COMMENT ON COLUMN planner.plan_history.abc_class IS 'A, B or C, by value sold.';
COMMENT ON COLUMN planner.plan_history.xyz_class IS 'X, Y or Z, from steady to erratic weekly demand. NULL below two weeks or with no sales.';
COMMENT ON COLUMN planner.plan_history.demand_days IS 'Days behind the demand statistics, without stockouts and exclusions.';
COMMENT ON COLUMN planner.plan_history.avg_daily_demand IS 'Mean demand, in units a day.';
COMMENT ON COLUMN planner.plan_history.std_daily_demand IS 'Sample deviation of daily demand, in units.';
COMMENT ON COLUMN planner.plan_history.max_daily_demand IS 'Highest demand, in units a day.';
COMMENT ON COLUMN planner.plan_history.avg_lead_time_days IS 'Mean time from order to receipt, in days.';
COMMENT ON COLUMN planner.plan_history.std_lead_time_days IS 'Sample deviation of the lead time, in days.';
COMMENT ON COLUMN planner.plan_history.max_lead_time_days IS 'Longest lead time, in days.';
COMMENT ON COLUMN planner.plan_history.lead_time_source IS 'policy, receipts, quoted, supplier or default.';
COMMENT ON COLUMN planner.plan_history.lead_time_demand IS 'Expected demand over lead time and review period, in units.';
COMMENT ON COLUMN planner.plan_history.safety_stock IS 'Stock held against surprises, in units.';
COMMENT ON COLUMN planner.plan_history.reorder_point IS 'Inventory position at which to buy, in units.';
COMMENT ON COLUMN planner.plan_history.order_up_to IS 'Inventory position that an order restores, in units.';
COMMENT ON COLUMN planner.plan_history.on_hand IS 'Latest stock figure, plus receipts and less demand since, in units. NULL with no figure.';
COMMENT ON COLUMN planner.plan_history.on_order IS 'Open orders, in units.';
COMMENT ON COLUMN planner.plan_history.inventory_position IS 'On hand less reserved plus on order, in units.';
COMMENT ON COLUMN planner.plan_history.days_of_cover IS 'How long stock on hand lasts, in days. NULL with no demand or no stock figure.';
COMMENT ON COLUMN planner.plan_history.stockout_date IS 'Date on which unreserved stock runs out if nothing arrives. NULL past ten years.';
COMMENT ON COLUMN planner.plan_history.below_reorder_point IS 'True if stock on hand is below the reorder point. NULL with no stock figure.';
COMMENT ON COLUMN planner.plan_history.action IS 'buy, expedite, on_order, ok, or unknown with no stock figure.';
COMMENT ON COLUMN planner.plan_history.order_quantity IS 'How much to buy, in units.';
COMMENT ON COLUMN planner.plan_history.safety_stock_value IS 'Safety stock at unit cost, in the currency of the costs.';
COMMENT ON COLUMN planner.plan_history.annual_carrying_cost IS 'Cost of holding the safety stock, in currency a year.';
COMMENT ON COLUMN planner.plan_history.warnings IS 'What to know before trusting this row, separated by semicolons. NULL if nothing.';
COMMENT ON COLUMN planner.plan_history.category IS 'The SKU''s category at the time of the run.';
COMMENT ON COLUMN planner.plan_history.supplier IS 'The supplier''s code, as first spelled.';
COMMENT ON COLUMN planner.plan_history.unit_cost IS 'Cost of one unit at the time of the run, in currency.';
COMMENT ON COLUMN planner.plan_history.service_level IS 'The service asked for, as a share between 0 and 1.';
COMMENT ON COLUMN planner.plan_history.expected_daily_demand IS 'The demand that levels and cover rest on, in units a day: the forecast of the calibrated method, else avg_daily_demand.';
COMMENT ON COLUMN planner.plan_history.reserved IS 'Stock promised to customers, in units.';

COMMENT ON VIEW planner.plan IS 'The current plan: one row for each item.';

COMMENT ON VIEW planner.reorder_alerts IS 'What purchasing should do, or had to. Each run refreshes the figures of unresolved alerts.';
COMMENT ON COLUMN planner.reorder_alerts.id IS 'The alert''s number.';
COMMENT ON COLUMN planner.reorder_alerts.kind IS 'buy or expedite.';
COMMENT ON COLUMN planner.reorder_alerts.state IS 'open, acknowledged, snoozed or resolved.';
COMMENT ON COLUMN planner.reorder_alerts.opened_at IS 'Time at which the alert opened.';
COMMENT ON COLUMN planner.reorder_alerts.resolved_at IS 'Time at which it was resolved, else NULL.';

COMMENT ON VIEW planner.daily_demand IS 'Demand summed over sources, for the days that have a row.';
COMMENT ON COLUMN planner.daily_demand.day IS 'Date of the demand, or first day of its period.';
COMMENT ON COLUMN planner.daily_demand.quantity IS 'Demand net of returns, in units.';
COMMENT ON COLUMN planner.daily_demand.period IS 'What the quantity covers: a day, week or month.';

COMMENT ON VIEW planner.supplier_lead_times IS 'How each supplier has delivered, over all received lines.';
COMMENT ON COLUMN planner.supplier_lead_times.receipts IS 'Number of order lines received.';
COMMENT ON COLUMN planner.supplier_lead_times.on_time_rate IS 'Share, from 0 to 1, of lines with a due date that were received by it. NULL if none has one.';

COMMENT ON VIEW planner.runs IS 'Every recalculation.';
COMMENT ON COLUMN planner.runs.id IS 'The run''s number.';
COMMENT ON COLUMN planner.runs.status IS 'running, succeeded or failed.';
COMMENT ON COLUMN planner.runs.started_at IS 'Time at which the run started.';
COMMENT ON COLUMN planner.runs.finished_at IS 'Time at which it ended.';
COMMENT ON COLUMN planner.runs.items IS 'Number of items planned.';
COMMENT ON COLUMN planner.runs.below_reorder_point IS 'Number of items with stock below their reorder point.';
COMMENT ON COLUMN planner.runs.to_buy IS 'Number of items to buy.';
COMMENT ON COLUMN planner.runs.to_expedite IS 'Number of items with an order to expedite.';
COMMENT ON COLUMN planner.runs.alerts_opened IS 'Number of alerts opened.';
COMMENT ON COLUMN planner.runs.alerts_resolved IS 'Number of alerts resolved.';
COMMENT ON COLUMN planner.runs.warnings IS 'What to know about the run as a whole, one to a line.';
COMMENT ON COLUMN planner.runs.error IS 'Why the run failed.';

COMMENT ON VIEW planner.data_problems IS 'What to fix: the current plan''s warnings, and the rows that imports skipped.';
COMMENT ON COLUMN planner.data_problems.problem IS 'The kind of problem, such as late_feed or skipped_row.';
COMMENT ON COLUMN planner.data_problems.detail IS 'The problem in words.';
COMMENT ON COLUMN planner.data_problems.found_at IS 'Time of the run or import that found it.';

-- Any other column means what its namesake in item_codes or plan_history means.
DO $$
DECLARE
    bare record;
BEGIN
    FOR bare IN
        SELECT own.attrelid::regclass AS view, own.attname,
            max(col_description(namesake.attrelid, namesake.attnum)) AS comment
        FROM pg_attribute AS own
        JOIN pg_class ON pg_class.oid = own.attrelid
        JOIN pg_attribute AS namesake ON namesake.attname = own.attname
            AND namesake.attrelid IN ('planner.item_codes'::regclass, 'planner.plan_history'::regclass)
        WHERE relkind = 'v' AND relnamespace = 'planner'::regnamespace
            AND col_description(own.attrelid, own.attnum) IS NULL
        GROUP BY 1, 2
    LOOP
        EXECUTE format('COMMENT ON COLUMN %s.%I IS %L', bare.view, bare.attname, bare.comment);
    END LOOP;
END $$;
