-- The only place where the scorecard's ratios are taken: of one month, and of the twelve up to it.
CREATE VIEW planner.scorecard_spans AS
SELECT months,
    month,
    grouped_by,
    name,
    state,
    sales_until,
    items,
    coalesce(deliveries_asked / nullif(deliveries, 0), cycle_levels / nullif(cycle_items, 0)) AS cycle_service_asked,
    deliveries_in_time / nullif(deliveries, 0) AS cycle_service_given,
    deliveries::integer AS deliveries,
    fill_asked / nullif(fill_demand, 0) AS fill_rate_asked,
    fill_served / nullif(fill_demand, 0) AS fill_rate_given,
    served_units / nullif(served_units + lost_units, 0) AS fill_rate,
    stockout_days::integer AS stockout_days,
    watched_days::integer AS watched_days,
    lost_units,
    CASE WHEN lost_units = 0 THEN 0 WHEN lost_sales > 0 OR coalesce(lost_units_without_price, 0) = 0 THEN lost_sales END AS lost_sales,
    CASE WHEN lost_units IS NOT NULL THEN coalesce(lost_units_without_price, 0) END AS lost_units_without_price,
    sold_units,
    cost_of_sales,
    stock_value / valued_months AS stock_value,
    excess_value / valued_months AS excess_value,
    yearly_cost_of_sales / nullif(turned_value, 0) AS turns,
    planner_items AS forecast_items,
    planner_misses / nullif(planner_sold, 0) AS forecast_error,
    planner_surplus / nullif(planner_sold, 0) AS forecast_bias,
    own_items AS own_forecast_items,
    own_misses / nullif(own_sold, 0) AS own_forecast_error,
    own_surplus / nullif(own_sold, 0) AS own_forecast_bias,
    rival_misses / nullif(own_sold, 0) AS planner_error_on_own,
    rival_surplus / nullif(own_sold, 0) AS planner_bias_on_own,
    advised_lines,
    ordered_lines,
    CASE WHEN advised_lines = 0 THEN 0 ELSE advised_value END AS advised_value,
    CASE WHEN advised_lines = 0 THEN 0 * ordered_lines ELSE ordered_value END AS ordered_value,
    ordered_value / nullif(checked_value, 0) AS advice_ordered,
    items_without_cost,
    items_without_price,
    items_without_sales,
    items_not_watched
FROM (
    SELECT whole.month, months, whole.sales_until,
        CASE WHEN whole.is_final THEN 'final'
            WHEN whole.sales_until = (whole.month + interval '1 month')::date - 1 THEN 'provisional'
            ELSE 'so far' END AS state,
        (whole.month - make_interval(months => months - 1))::date AS since
    FROM planner.scorecard_months AS whole CROSS JOIN (VALUES (1), (12)) AS lengths (months)
    WHERE whole.grouped_by = 'all'
) AS span
CROSS JOIN LATERAL (
    SELECT nullif(count(stock_value), 0) AS valued_months FROM planner.scorecard_months
    WHERE grouped_by = 'all' AND month BETWEEN span.since AND span.month
) AS valued
CROSS JOIN (VALUES ('all'), ('class'), ('category'), ('supplier')) AS groupings (grouped_by)
CROSS JOIN LATERAL (
    SELECT min(name) AS name,
        max(items) AS items, max(items_without_cost) AS items_without_cost,
        max(items_without_price) AS items_without_price, max(items_without_sales) AS items_without_sales,
        max(items_not_watched) AS items_not_watched, max(planner_items) AS planner_items, max(own_items) AS own_items,
        sum(advised_lines)::integer AS advised_lines, sum(ordered_lines)::integer AS ordered_lines,
        sum(sold_units) AS sold_units, sum(cost_of_sales) AS cost_of_sales, sum(stock_value) AS stock_value,
        sum(excess_value) AS excess_value, sum(watched_days) AS watched_days, sum(stockout_days) AS stockout_days,
        sum(served_units) AS served_units, sum(lost_units) AS lost_units, sum(lost_sales) AS lost_sales,
        sum(lost_units_without_price) AS lost_units_without_price, sum(cycle_items) AS cycle_items,
        sum(cycle_levels) AS cycle_levels, sum(deliveries) AS deliveries, sum(deliveries_asked) AS deliveries_asked,
        sum(deliveries_in_time) AS deliveries_in_time, sum(fill_demand) AS fill_demand, sum(fill_asked) AS fill_asked,
        sum(fill_served) AS fill_served, sum(planner_sold) AS planner_sold, sum(planner_misses) AS planner_misses,
        sum(planner_surplus) AS planner_surplus, sum(own_sold) AS own_sold, sum(own_misses) AS own_misses,
        sum(own_surplus) AS own_surplus, sum(rival_misses) AS rival_misses, sum(rival_surplus) AS rival_surplus,
        sum(advised_value) AS advised_value, sum(ordered_value) AS ordered_value,
        sum(advised_value) FILTER (WHERE ordered_value IS NOT NULL) AS checked_value,
        -- Each month weighs as much as the days that its sales cover.
        sum(yearly_cost_of_sales * (sales_until - month + 1)) FILTER (WHERE stock_value IS NOT NULL)
            AS yearly_cost_of_sales,
        sum(stock_value * (sales_until - month + 1)) FILTER (WHERE yearly_cost_of_sales IS NOT NULL)
            AS turned_value
    FROM planner.scorecard_months
    WHERE grouped_by = groupings.grouped_by AND month BETWEEN span.since AND span.month
    GROUP BY planner.code_key(name)
) AS sums;

CREATE VIEW planner.scorecard AS
SELECT
    month, grouped_by, name, state, sales_until, items, cycle_service_asked, cycle_service_given, deliveries,
    fill_rate_asked, fill_rate_given, fill_rate, stockout_days, watched_days, lost_units, lost_sales,
    lost_units_without_price, sold_units, cost_of_sales, stock_value, excess_value, turns, forecast_items,
    forecast_error, forecast_bias, own_forecast_items, own_forecast_error, own_forecast_bias, planner_error_on_own,
    planner_bias_on_own, advised_lines, ordered_lines, advised_value, ordered_value, advice_ordered,
    items_without_cost, items_without_price, items_without_sales, items_not_watched
FROM planner.scorecard_spans WHERE months = 1;

COMMENT ON VIEW planner.scorecard IS 'How the plan has worked: one row for each month and group. Shares are from 0 to 1, and NULL is not known.';
COMMENT ON COLUMN planner.scorecard.month IS 'The first day of the month.';
COMMENT ON COLUMN planner.scorecard.grouped_by IS 'all, class, category or supplier. The rows of each add up to the whole, so pick one.';
COMMENT ON COLUMN planner.scorecard.name IS 'The ABC class, category or supplier. NULL for all, and for the items that have none.';
COMMENT ON COLUMN planner.scorecard.state IS 'so far: the sales do not reach the month''s end. provisional: late or corrected data still changes it. final: nothing does.';
COMMENT ON COLUMN planner.scorecard.sales_until IS 'The last day of the month that the sales had reached when it was scored.';
COMMENT ON COLUMN planner.scorecard.items IS 'The items that were planned in the month, and inactive ones with stock.';
COMMENT ON COLUMN planner.scorecard.cycle_service_asked IS 'The mean service level of the items with the measure cycle or least_cost, weighted by their deliveries if there are any.';
COMMENT ON COLUMN planner.scorecard.cycle_service_given IS 'The share of those items'' deliveries that came before a stockout.';
COMMENT ON COLUMN planner.scorecard.deliveries IS 'The deliveries behind cycle_service_given: one for each item and day.';
COMMENT ON COLUMN planner.scorecard.fill_rate_asked IS 'The mean service level of the items with the measure fill_rate or pooled_fill_rate, weighted by their demand.';
COMMENT ON COLUMN planner.scorecard.fill_rate_given IS 'The share of those items'' demand that was served, in units.';
COMMENT ON COLUMN planner.scorecard.fill_rate IS 'The share of demand that was served, in units, whatever the measure.';
COMMENT ON COLUMN planner.scorecard.stockout_days IS 'Days out of stock, added over the items that sell.';
COMMENT ON COLUMN planner.scorecard.watched_days IS 'Days on which a stockout would have shown, added over the same items.';
COMMENT ON COLUMN planner.scorecard.lost_units IS 'An estimate of what the stockout days would have sold.';
COMMENT ON COLUMN planner.scorecard.lost_sales IS 'Those units at their selling price, where it is known.';
COMMENT ON COLUMN planner.scorecard.lost_units_without_price IS 'The lost units that lost_sales leaves out.';
COMMENT ON COLUMN planner.scorecard.sold_units IS 'Units sold, less credits. Each sale counts once, for the item that made it.';
COMMENT ON COLUMN planner.scorecard.cost_of_sales IS 'Those units at cost, where it is known.';
COMMENT ON COLUMN planner.scorecard.stock_value IS 'Stock on hand at cost: the mean over the month''s run dates.';
COMMENT ON COLUMN planner.scorecard.excess_value IS 'The part of that which was excess.';
COMMENT ON COLUMN planner.scorecard.turns IS 'How many times a year the stock would sell, at the month''s pace.';
COMMENT ON COLUMN planner.scorecard.forecast_items IS 'The items whose forecast could be compared with sales.';
COMMENT ON COLUMN planner.scorecard.forecast_error IS 'How far each item''s first forecast of the month was from its sales, either way, over all that sold. The planner''s alone.';
COMMENT ON COLUMN planner.scorecard.forecast_bias IS 'The same with its sign: above 0, it expected too much.';
COMMENT ON COLUMN planner.scorecard.own_forecast_items IS 'Those of them that had a forecast of your own.';
COMMENT ON COLUMN planner.scorecard.own_forecast_error IS 'The error with your forecasts, on those items.';
COMMENT ON COLUMN planner.scorecard.own_forecast_bias IS 'The bias with your forecasts, on those items.';
COMMENT ON COLUMN planner.scorecard.planner_error_on_own IS 'The error of the planner alone, on the same items and days.';
COMMENT ON COLUMN planner.scorecard.planner_bias_on_own IS 'The bias of the planner alone, on the same items and days.';
COMMENT ON COLUMN planner.scorecard.advised_lines IS 'Lines of the buy list. One that stays from run to run counts once in a month.';
COMMENT ON COLUMN planner.scorecard.ordered_lines IS 'Those that were ordered, in whole or in part. NULL if no orders are on record.';
COMMENT ON COLUMN planner.scorecard.advised_value IS 'Those lines at cost, where it is known.';
COMMENT ON COLUMN planner.scorecard.ordered_value IS 'What was ordered of them at cost, and of no line more than was advised.';
COMMENT ON COLUMN planner.scorecard.advice_ordered IS 'The share of the advice that was ordered, by value.';
COMMENT ON COLUMN planner.scorecard.items_without_cost IS 'Items with stock or sales that the figures at cost leave out.';
COMMENT ON COLUMN planner.scorecard.items_without_price IS 'Selling items that have no selling price.';
COMMENT ON COLUMN planner.scorecard.items_without_sales IS 'Selling items for which the sales feed covers no day of the month.';
COMMENT ON COLUMN planner.scorecard.items_not_watched IS 'Selling items that service leaves out, since nothing would have shown a stockout.';

COMMENT ON VIEW planner.scorecard_spans IS 'Internal: the scorecard of each month, and of the twelve months up to it.';
COMMENT ON COLUMN planner.scorecard_spans.months IS '1 or 12. Over 12, a count of items is that of the month with most.';
DO $$
DECLARE
    name text;
BEGIN
    FOR name IN SELECT attname FROM pg_attribute WHERE attrelid = 'planner.scorecard'::regclass LOOP
        EXECUTE format('COMMENT ON COLUMN planner.scorecard_spans.%I IS %L', name, 'As in scorecard.');
    END LOOP;
END $$;
