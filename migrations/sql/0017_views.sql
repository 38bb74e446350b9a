-- Few rows need these two. As subqueries they would be costed for every row, and hide all other costs.

-- The current plan's lead time for an item, or for the one that it is joined to, in whole days.
CREATE FUNCTION planner.planned_days(item integer) RETURNS integer
LANGUAGE plpgsql STABLE PARALLEL SAFE COST 10
SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_seqscan = off AS $$
DECLARE
    run integer := (SELECT max(id) FROM planner.run_log WHERE in_history);
BEGIN
    RETURN ceil(coalesce(
        (SELECT avg_lead_time_days FROM planner.item_plans WHERE run_id = run AND item_id = item),
        (
            SELECT max((
                SELECT avg_lead_time_days FROM planner.item_plans
                WHERE run_id = run AND item_id = host.id AND item = ANY (joined_item_ids)
            ))
            FROM planner.items AS own JOIN planner.items AS host USING (sku_id) WHERE own.id = item
        )
    ) - 1e-9);
END $$;

-- As in a run, a line at a joined location stands for the one that a buyer recorded for its host.
CREATE FUNCTION planner.is_filed_elsewhere(host integer, po_key text) RETURNS boolean
LANGUAGE plpgsql STABLE PARALLEL SAFE COST 10
SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_seqscan = off AS $$
BEGIN
    RETURN EXISTS (
        SELECT FROM planner.lead_time_receipts
        WHERE planner.code_key(po) COLLATE "C" = po_key AND item_id = ANY ((
            SELECT joined_item_ids FROM planner.item_plans
            WHERE run_id = (SELECT max(id) FROM planner.run_log WHERE in_history) AND item_id = host
        )::integer[])
    );
END $$;

CREATE VIEW planner.order_parts AS
SELECT orders.id AS order_id, orders.po, orders.supplier_id, item_id, part.id, is_settled, state, quantity, order_date, due_date,
    coalesce(due_date, CASE WHEN state = 'open' THEN order_date + planner.planned_days(item_id) END) AS expected_date,
    receipt_date, shipped, ship_date, from_alert, counted_before, changed_by, changed_at
FROM (
    SELECT planner.code_key(po) COLLATE "C" AS key, item_id, supplier_id, from_location_id, id, false AS is_settled,
        CASE WHEN receipt_date IS NOT NULL THEN 'received' WHEN closed_at IS NULL THEN 'open' ELSE 'closed' END AS state,
        quantity, order_date, due_date, receipt_date, shipped, ship_date, from_alert, counted_before, changed_by, changed_at
    FROM planner.lead_time_receipts
    UNION ALL
    SELECT planner.code_key(po) COLLATE "C", item_id, supplier_id, from_location_id, id, true, state,
        quantity, order_date, due_date, NULL, shipped, NULL, false, NULL, changed_by, changed_at
    FROM planner.settled_parts
) AS part
-- As further equalities, the source would be thought to leave almost no rows, and joins would go astray.
JOIN planner.purchase_orders AS orders ON orders.key = part.key AND CASE
    WHEN part.from_location_id IS NOT NULL THEN orders.from_location_id = part.from_location_id
    ELSE orders.from_location_id IS NULL AND orders.supplier_id IS NOT DISTINCT FROM part.supplier_id
END
WHERE quantity > 0 AND CASE WHEN from_alert THEN NOT planner.is_filed_elsewhere(item_id, part.key) ELSE true END;

CREATE VIEW planner.line_totals AS
SELECT order_id, item_id, po, sku, location, name,
    CASE WHEN open > 0 AND received > 0 THEN 'partly_received' WHEN open > 0 THEN 'open'
        WHEN closed > 0 THEN 'closed' WHEN received > 0 THEN 'received' ELSE 'cancelled' END AS state,
    order_date, due_date, receipt_date,
    (open + closed + cancelled + greatest(received - surplus, 0))::double precision AS ordered_quantity,
    received::double precision AS received_quantity, open::double precision AS open_quantity,
    cancelled::double precision AS cancelled_quantity, unshipped::double precision AS unshipped_quantity,
    CASE WHEN days_late < 0 THEN 0 ELSE days_late END AS days_late
FROM (
    SELECT order_id, item_id, po, sku, location, name, min(order_date) AS order_date, max(receipt_date) AS receipt_date,
        coalesce(min(expected_date) FILTER (WHERE state = 'open'), max(due_date)) AS due_date,
        coalesce(sum(quantity::numeric) FILTER (WHERE state = 'open'), 0) AS open,
        coalesce(sum(quantity::numeric) FILTER (WHERE state = 'open' AND NOT shipped), 0) AS unshipped,
        coalesce(sum(quantity::numeric) FILTER (WHERE state = 'received'), 0) AS received,
        coalesce(sum(quantity::numeric) FILTER (WHERE state = 'closed'), 0) AS closed,
        coalesce(sum(quantity::numeric) FILTER (WHERE state = 'cancelled'), 0) AS cancelled,
        coalesce(sum(quantity::numeric) FILTER (WHERE state = 'surplus'), 0) AS surplus,
        coalesce(current_date - min(expected_date) FILTER (WHERE state = 'open'), max(receipt_date - due_date)) AS days_late
    FROM planner.order_parts JOIN planner.item_codes USING (item_id)
    GROUP BY order_id, item_id, po, sku, location, name  -- so that a filter on a code comes before the sums
) AS sums
WHERE open + received + closed + cancelled > 0;

CREATE VIEW planner.priced_lines AS
SELECT line.*, terms.order_id IS NOT NULL AS has_terms,
    CASE WHEN orders.from_location_id IS NOT NULL THEN NULL WHEN terms.order_id IS NOT NULL THEN terms.unit_cost
        ELSE round((usual.cost / exchange.rate)::numeric, 6)::double precision END AS price,
    CASE WHEN orders.from_location_id IS NULL AND terms.order_id IS NOT NULL THEN terms.unit_cost * exchange.rate
        ELSE round(usual.cost::numeric, 6)::double precision END AS unit_cost,
    terms.supplier_sku, terms.pack_size, terms.purchase_unit, terms.recorded_at
FROM planner.line_totals AS line
JOIN planner.purchase_orders AS orders ON orders.id = line.order_id
LEFT JOIN planner.line_terms AS terms USING (order_id, item_id)
LEFT JOIN planner.rates ON rates.currency = orders.currency
CROSS JOIN LATERAL (
    SELECT CASE WHEN orders.currency IS NULL OR orders.currency = (SELECT planner.own_currency()) THEN 1 ELSE rates.rate END
) AS exchange (rate)
CROSS JOIN LATERAL (
    SELECT coalesce(
        (
            SELECT coalesce(entry_cost, unit_cost) FROM planner.item_plans
            WHERE run_id = (SELECT max(id) FROM planner.run_log WHERE in_history) AND item_id = line.item_id
                AND (orders.from_location_id IS NOT NULL OR supplier_id = orders.supplier_id)
        ),
        (
            SELECT nullif(price, 0) * rate FROM planner.items JOIN planner.sku_costs USING (sku_id)
            WHERE items.id = line.item_id
        )
    )
) AS usual (cost);

CREATE VIEW planner.order_lines AS
SELECT line.po, sku, line.location, supplier, state, order_date, due_date,
    ordered_quantity, received_quantity, open_quantity, unit_cost, days_late,
    cancelled_quantity, receipt_date, source.location AS from_location, unshipped_quantity,
    price, orders.currency, name, order_id
FROM planner.priced_lines AS line
JOIN planner.purchase_orders AS orders ON orders.id = order_id
LEFT JOIN planner.suppliers ON suppliers.id = orders.supplier_id
LEFT JOIN planner.locations AS source ON source.id = orders.from_location_id;

CREATE VIEW planner.order_history AS
SELECT order_changes.id, order_id, po, sku, location, change, changed_at, changed_by, detail
FROM planner.order_changes
JOIN planner.purchase_orders AS orders ON orders.id = order_id
LEFT JOIN planner.item_codes USING (item_id);

CREATE VIEW planner.order_advice AS
SELECT po, sku, item_codes.location, supplier, source.location AS from_location, advice, due_date,
    least(quantity, still.open) AS quantity, needed_on, units_at_risk, sales_at_risk, is_snoozed, name,
    order_id, ordered_item_id AS item_id
FROM (
    -- The order of a kit has a row for each part that waits for it. The one that loses most stands for all.
    SELECT DISTINCT ON (order_id, ordered_item_id, due_date, units_at_risk IS NULL) plan_advice.*, EXISTS (
        SELECT FROM planner.alerts
        WHERE item_id = plan_advice.item_id AND kind = 'expedite' AND state = 'snoozed'
    ) AS is_snoozed
    FROM planner.plan_advice WHERE run_id = (SELECT max(id) FROM planner.run_log WHERE in_history)
    ORDER BY order_id, ordered_item_id, due_date, units_at_risk IS NULL,
        sales_at_risk DESC NULLS LAST, units_at_risk DESC, item_id
) AS advised
CROSS JOIN LATERAL (
    SELECT sum(quantity) AS open FROM planner.order_parts
    WHERE (order_id, item_id) = (advised.order_id, ordered_item_id) AND state = 'open'
) AS still
JOIN planner.purchase_orders AS orders ON orders.id = order_id
JOIN planner.item_codes ON item_codes.item_id = ordered_item_id
LEFT JOIN planner.suppliers ON suppliers.id = orders.supplier_id
LEFT JOIN planner.locations AS source ON source.id = orders.from_location_id
WHERE still.open > 0;

CREATE VIEW planner.supplier_service AS
SELECT supplier, count(*) AS lines,
    avg(in_full::integer)::double precision AS in_full_rate,
    avg(on_time_in_full::integer)::double precision AS on_time_in_full_rate
FROM (
    SELECT supplier,
        CASE WHEN bool_or(state = 'received') THEN
            count(*) FILTER (WHERE state IN ('open', 'cancelled')) = 0
            AND min(receipt_date) IS NOT DISTINCT FROM max(receipt_date)
        END AS in_full,
        CASE WHEN min(due_date) < current_date OR min(due_date) IS NOT NULL AND NOT bool_or(state = 'open') THEN
            bool_and(state = 'received' AND coalesce(receipt_date <= due_date, true))
        END AS on_time_in_full
    FROM (
        SELECT supplier, order_id, item_id, state, order_date, due_date, receipt_date,
            -- Lots that were asked for on different days count apart. A rest that was put off does not.
            CASE WHEN (order_id, item_id) NOT IN (
                SELECT order_id, item_id FROM planner.order_changes WHERE change = 'rescheduled' AND item_id IS NOT NULL
            ) THEN coalesce(due_date, min(due_date) OVER (PARTITION BY order_id, item_id, supplier)) END AS lot
        FROM planner.order_parts JOIN planner.suppliers ON suppliers.id = supplier_id
        WHERE state <> 'surplus'
    ) AS parts
    GROUP BY order_id, item_id, supplier, order_date, lot
    -- Nothing is known of a part that was closed, or received on no known day.
    HAVING NOT bool_or(state = 'closed' OR state = 'received' AND receipt_date IS NULL)
        AND (bool_or(state = 'received') OR bool_or(state = 'open' AND due_date < current_date))
) AS lots
GROUP BY supplier;

CREATE VIEW planner.stock_counts AS
SELECT sku, location, day, on_hand, reserved, incoming
FROM planner.stock_figures JOIN planner.item_codes USING (item_id);

CREATE VIEW planner.supplier_offers AS
SELECT sku, supplier, supplier_sku, offer.min_order_quantity, nullif(price, 0) AS price, offer.currency,
    nullif(price, 0) * rate AS unit_cost, offer.lead_time_days, offer.pack_size, valid_from, valid_to
FROM planner.offer_prices AS offer
JOIN planner.skus ON skus.id = sku_id
JOIN planner.suppliers ON suppliers.id = offer.supplier_id;

CREATE OR REPLACE VIEW planner.reorder_alerts AS
SELECT alerts.id, sku, location, supplier, kind, state, on_hand, inventory_position,
    reorder_point, order_quantity, days_of_cover, stockout_date, opened_at, resolved_at,
    name, snoozed_until,
    (SELECT location FROM planner.locations WHERE id = from_location_id) AS from_location,
    (SELECT po FROM planner.purchase_orders WHERE id = order_id) AS po,
    order_id, due_date, late_quantity, units_at_risk, sales_at_risk
FROM planner.alerts
JOIN planner.item_codes USING (item_id)
LEFT JOIN planner.suppliers ON suppliers.id = alerts.supplier_id;

CREATE VIEW planner.just_ordered AS
SELECT item_id, order_id, recorded_at FROM planner.line_terms AS terms
WHERE recorded_at > (SELECT max(started_at) FROM planner.run_log WHERE in_history) AND EXISTS (
    SELECT FROM planner.lead_time_receipts AS line
    WHERE line.item_id = terms.item_id
        AND planner.code_key(po) COLLATE "C" = (SELECT key FROM planner.purchase_orders WHERE id = order_id)
);

CREATE OR REPLACE VIEW planner.to_do AS
SELECT id AS alert_id, item_id, supplier_id, kind, state, snoozed_until, on_hand, inventory_position,
    reorder_point, order_quantity, days_of_cover, stockout_date
FROM planner.alerts WHERE state <> 'resolved'
UNION ALL
SELECT NULL, item_id, supplier_id, action, 'open', NULL, on_hand, inventory_position,
    reorder_point, order_quantity, days_of_cover, stockout_date
FROM planner.item_plans AS plan
WHERE run_id = (SELECT max(id) FROM planner.run_log WHERE in_history) AND action = 'top_up'
    AND supplier_id = ANY (ARRAY(
        SELECT DISTINCT supplier_id FROM planner.alerts
        WHERE kind = 'buy' AND state IN ('open', 'acknowledged')
    ))
    AND item_id NOT IN (SELECT item_id FROM planner.just_ordered)
    -- Its quantity no longer holds once a change to an order has moved its position.
    AND NOT EXISTS (
        SELECT FROM planner.revised_plans AS revised
        WHERE revised.item_id = plan.item_id AND revised.inventory_position <> plan.inventory_position
    );

COMMENT ON VIEW planner.order_parts IS 'Internal: each part of an order line, from lead_time_receipts and settled_parts. Returns are left out.';
COMMENT ON COLUMN planner.order_parts.order_id IS 'The order''s id, as in the API and the pages.';
COMMENT ON COLUMN planner.order_parts.po IS 'The order''s number.';
COMMENT ON COLUMN planner.order_parts.supplier_id IS 'That of its order.';
COMMENT ON COLUMN planner.order_parts.item_id IS 'The id that tables use for this SKU at this location.';
COMMENT ON COLUMN planner.order_parts.id IS 'In its own table.';
COMMENT ON COLUMN planner.order_parts.is_settled IS 'Whether that is settled_parts.';
COMMENT ON COLUMN planner.order_parts.state IS 'open, received, closed or cancelled. A surplus is what of the receipts was never ordered.';
COMMENT ON COLUMN planner.order_parts.quantity IS 'In stock units.';
COMMENT ON COLUMN planner.order_parts.order_date IS 'The day it was ordered.';
COMMENT ON COLUMN planner.order_parts.due_date IS 'The day that was given for it.';
COMMENT ON COLUMN planner.order_parts.expected_date IS 'That day, or for an open part without one, the plan''s lead time after its order.';
COMMENT ON COLUMN planner.order_parts.receipt_date IS 'The day it came, if that is known.';
COMMENT ON COLUMN planner.order_parts.shipped IS 'False for a transfer that has not left.';
COMMENT ON COLUMN planner.order_parts.ship_date IS 'The day a transfer left, if that is not its order date.';
COMMENT ON COLUMN planner.order_parts.from_alert IS 'It was recorded here, and no file has named it.';
COMMENT ON COLUMN planner.order_parts.counted_before IS 'The stock figure of the day of its receipt, if that was taken before it came.';
COMMENT ON COLUMN planner.order_parts.changed_by IS 'Who entered or changed it here. NULL once a file has it.';
COMMENT ON COLUMN planner.order_parts.changed_at IS 'When they did.';

COMMENT ON VIEW planner.line_totals IS 'Internal: the parts of each order line, added up.';
COMMENT ON COLUMN planner.line_totals.order_id IS 'The order''s id, as in the API and the pages.';
COMMENT ON COLUMN planner.line_totals.item_id IS 'The id that tables use for this SKU at this location.';
COMMENT ON COLUMN planner.line_totals.po IS 'As in order_lines.';
COMMENT ON COLUMN planner.line_totals.sku IS 'As in order_lines.';
COMMENT ON COLUMN planner.line_totals.location IS 'As in order_lines.';
COMMENT ON COLUMN planner.line_totals.name IS 'As in order_lines.';
COMMENT ON COLUMN planner.line_totals.state IS 'As in order_lines.';
COMMENT ON COLUMN planner.line_totals.order_date IS 'As in order_lines.';
COMMENT ON COLUMN planner.line_totals.due_date IS 'As in order_lines.';
COMMENT ON COLUMN planner.line_totals.receipt_date IS 'As in order_lines.';
COMMENT ON COLUMN planner.line_totals.ordered_quantity IS 'As in order_lines.';
COMMENT ON COLUMN planner.line_totals.received_quantity IS 'As in order_lines.';
COMMENT ON COLUMN planner.line_totals.open_quantity IS 'As in order_lines.';
COMMENT ON COLUMN planner.line_totals.cancelled_quantity IS 'As in order_lines.';
COMMENT ON COLUMN planner.line_totals.unshipped_quantity IS 'As in order_lines.';
COMMENT ON COLUMN planner.line_totals.days_late IS 'As in order_lines.';

COMMENT ON VIEW planner.priced_lines IS 'Internal: line_totals, with the terms of each line.';
COMMENT ON COLUMN planner.priced_lines.order_id IS 'The order''s id, as in the API and the pages.';
COMMENT ON COLUMN planner.priced_lines.item_id IS 'The id that tables use for this SKU at this location.';
COMMENT ON COLUMN planner.priced_lines.po IS 'As in order_lines.';
COMMENT ON COLUMN planner.priced_lines.sku IS 'As in order_lines.';
COMMENT ON COLUMN planner.priced_lines.location IS 'As in order_lines.';
COMMENT ON COLUMN planner.priced_lines.name IS 'As in order_lines.';
COMMENT ON COLUMN planner.priced_lines.state IS 'As in order_lines.';
COMMENT ON COLUMN planner.priced_lines.order_date IS 'As in order_lines.';
COMMENT ON COLUMN planner.priced_lines.due_date IS 'As in order_lines.';
COMMENT ON COLUMN planner.priced_lines.receipt_date IS 'As in order_lines.';
COMMENT ON COLUMN planner.priced_lines.ordered_quantity IS 'As in order_lines.';
COMMENT ON COLUMN planner.priced_lines.received_quantity IS 'As in order_lines.';
COMMENT ON COLUMN planner.priced_lines.open_quantity IS 'As in order_lines.';
COMMENT ON COLUMN planner.priced_lines.cancelled_quantity IS 'As in order_lines.';
COMMENT ON COLUMN planner.priced_lines.unshipped_quantity IS 'As in order_lines.';
COMMENT ON COLUMN planner.priced_lines.days_late IS 'As in order_lines.';
COMMENT ON COLUMN planner.priced_lines.has_terms IS 'Whether its price was fixed, by recording or sending it.';
COMMENT ON COLUMN planner.priced_lines.price IS 'As in order_lines.';
COMMENT ON COLUMN planner.priced_lines.unit_cost IS 'As in order_lines.';
COMMENT ON COLUMN planner.priced_lines.supplier_sku IS 'The supplier''s code for the SKU.';
COMMENT ON COLUMN planner.priced_lines.pack_size IS 'Stock units in a pack.';
COMMENT ON COLUMN planner.priced_lines.purchase_unit IS 'The name of a pack.';
COMMENT ON COLUMN planner.priced_lines.recorded_at IS 'When it was recorded here, if it was.';

COMMENT ON VIEW planner.order_lines IS 'Each item on each purchase order or transfer, whether it was recorded, imported or written by SQL. Returns are left out.';
COMMENT ON COLUMN planner.order_lines.po IS 'The order''s number.';
COMMENT ON COLUMN planner.order_lines.sku IS 'The SKU''s code.';
COMMENT ON COLUMN planner.order_lines.location IS 'Where it is delivered.';
COMMENT ON COLUMN planner.order_lines.supplier IS 'NULL for a transfer, and for an order with none.';
COMMENT ON COLUMN planner.order_lines.state IS 'open, partly_received, received or cancelled. closed if a file ended it without saying whether the rest came.';
COMMENT ON COLUMN planner.order_lines.order_date IS 'The day it was ordered.';
COMMENT ON COLUMN planner.order_lines.due_date IS 'When the next open part is due: if no day was given, the plan''s lead time after its order. With nothing open, the last day that was given.';
COMMENT ON COLUMN planner.order_lines.ordered_quantity IS 'In stock units, with what was cancelled later.';
COMMENT ON COLUMN planner.order_lines.received_quantity IS 'In stock units. It may be more than was ordered.';
COMMENT ON COLUMN planner.order_lines.open_quantity IS 'What is still to come, in stock units.';
COMMENT ON COLUMN planner.order_lines.unit_cost IS 'Of one stock unit, in the company''s currency at today''s rate. A line that was never recorded or sent here has the item''s present cost.';
COMMENT ON COLUMN planner.order_lines.days_late IS 'Days since due_date while any is open, else those by which its latest part came late. 0 if in time, NULL if not known.';
COMMENT ON COLUMN planner.order_lines.cancelled_quantity IS 'In stock units. The order''s document has ordered_quantity less this.';
COMMENT ON COLUMN planner.order_lines.receipt_date IS 'The day of its last receipt.';
COMMENT ON COLUMN planner.order_lines.from_location IS 'The source of a transfer.';
COMMENT ON COLUMN planner.order_lines.unshipped_quantity IS 'What of an open transfer has not left its source.';
COMMENT ON COLUMN planner.order_lines.price IS 'Of one stock unit, as on the order''s document.';
COMMENT ON COLUMN planner.order_lines.currency IS 'Code of the price''s currency. NULL for the company''s own.';
COMMENT ON COLUMN planner.order_lines.name IS 'The SKU''s name.';
COMMENT ON COLUMN planner.order_lines.order_id IS 'The order''s id, as in the API and the pages.';

COMMENT ON VIEW planner.order_history IS 'What people did to each order here. Imports and SQL leave no row.';
COMMENT ON COLUMN planner.order_history.id IS 'Rises with time.';
COMMENT ON COLUMN planner.order_history.order_id IS 'The order''s id, as in the API and the pages.';
COMMENT ON COLUMN planner.order_history.po IS 'The order''s number.';
COMMENT ON COLUMN planner.order_history.sku IS 'NULL if it was about the whole order.';
COMMENT ON COLUMN planner.order_history.location IS 'That of the line.';
COMMENT ON COLUMN planner.order_history.change IS 'recorded, changed, rescheduled, cancelled, reopened, received, taken_back, shipped, not_shipped, sent or withdrawn.';
COMMENT ON COLUMN planner.order_history.changed_at IS 'When.';
COMMENT ON COLUMN planner.order_history.changed_by IS 'By whom.';
COMMENT ON COLUMN planner.order_history.detail IS 'The figures, in words.';

COMMENT ON VIEW planner.order_advice IS 'The open order lines that are late, or that could be put off or cancelled. A line may be both late and not needed, and has rows for each due date.';
COMMENT ON COLUMN planner.order_advice.po IS 'The order''s number.';
COMMENT ON COLUMN planner.order_advice.sku IS 'The SKU''s code.';
COMMENT ON COLUMN planner.order_advice.location IS 'Where it is delivered.';
COMMENT ON COLUMN planner.order_advice.supplier IS 'NULL for a transfer.';
COMMENT ON COLUMN planner.order_advice.from_location IS 'The source of a transfer.';
COMMENT ON COLUMN planner.order_advice.advice IS 'expedite; late, which harms nothing yet; put_off; or cancel.';
COMMENT ON COLUMN planner.order_advice.due_date IS 'When it is due.';
COMMENT ON COLUMN planner.order_advice.quantity IS 'What is late or not needed, in stock units.';
COMMENT ON COLUMN planner.order_advice.needed_on IS 'If it is late, the day on which stock runs out without it. If it can be put off, the day on which stock falls to the safety stock.';
COMMENT ON COLUMN planner.order_advice.units_at_risk IS 'What customers will want of it before it comes. An overdue line is taken to need another lead time.';
COMMENT ON COLUMN planner.order_advice.sales_at_risk IS 'Those units at the SKU''s price, or else at its cost.';
COMMENT ON COLUMN planner.order_advice.is_snoozed IS 'Whether the item''s expedite alert is snoozed.';
COMMENT ON COLUMN planner.order_advice.name IS 'The SKU''s name.';
COMMENT ON COLUMN planner.order_advice.order_id IS 'The order''s id, as in the API and the pages.';
COMMENT ON COLUMN planner.order_advice.item_id IS 'The id that tables use for this SKU at this location.';

COMMENT ON VIEW planner.supplier_service IS 'How much of what was ordered each supplier has delivered whole, and in time.';
COMMENT ON COLUMN planner.supplier_service.supplier IS 'The supplier''s code.';
COMMENT ON COLUMN planner.supplier_service.lines IS 'Number of order lines that have had a delivery, or are overdue. Each due date of a line counts.';
COMMENT ON COLUMN planner.supplier_service.in_full_rate IS 'Share of the lines with a delivery that came whole on one day.';
COMMENT ON COLUMN planner.supplier_service.on_time_in_full_rate IS 'Share of the lines with a due date of which all had come by then.';

COMMENT ON VIEW planner.stock_counts IS 'Every stock figure, by item and day.';
COMMENT ON COLUMN planner.stock_counts.sku IS 'The SKU''s code.';
COMMENT ON COLUMN planner.stock_counts.location IS 'The location''s code.';
COMMENT ON COLUMN planner.stock_counts.day IS 'The day of the figure.';
COMMENT ON COLUMN planner.stock_counts.on_hand IS 'In stock units.';
COMMENT ON COLUMN planner.stock_counts.reserved IS 'What of that is promised to others.';
COMMENT ON COLUMN planner.stock_counts.incoming IS 'What the figure says is on its way.';

COMMENT ON VIEW planner.supplier_offers IS 'Every active offer and price break, by the stock unit. A cell that the offer left blank is NULL.';
COMMENT ON COLUMN planner.supplier_offers.sku IS 'The SKU''s code.';
COMMENT ON COLUMN planner.supplier_offers.supplier IS 'The supplier''s code.';
COMMENT ON COLUMN planner.supplier_offers.supplier_sku IS 'The supplier''s code for the SKU.';
COMMENT ON COLUMN planner.supplier_offers.min_order_quantity IS 'Least quantity for this price, in stock units.';
COMMENT ON COLUMN planner.supplier_offers.price IS 'Of one stock unit after discount, in its own currency.';
COMMENT ON COLUMN planner.supplier_offers.currency IS 'Code of the price''s currency. NULL for the company''s own.';
COMMENT ON COLUMN planner.supplier_offers.unit_cost IS 'The price in the company''s currency. NULL without a rate.';
COMMENT ON COLUMN planner.supplier_offers.lead_time_days IS 'Quoted lead time, in days.';
COMMENT ON COLUMN planner.supplier_offers.pack_size IS 'The step of an order, in stock units.';
COMMENT ON COLUMN planner.supplier_offers.valid_from IS 'First valid day, if there is one.';
COMMENT ON COLUMN planner.supplier_offers.valid_to IS 'Last valid day, if there is one.';

COMMENT ON VIEW planner.just_ordered IS 'Internal: the lines that were recorded after the current plan was begun, and are not cancelled.';
COMMENT ON COLUMN planner.just_ordered.item_id IS 'The id that tables use for this SKU at this location.';
COMMENT ON COLUMN planner.just_ordered.order_id IS 'The order''s id, as in the API and the pages.';
COMMENT ON COLUMN planner.just_ordered.recorded_at IS 'When it was recorded.';

COMMENT ON COLUMN planner.reorder_alerts.po IS 'To expedite: the late order. Of several, the one that puts most at risk.';
COMMENT ON COLUMN planner.reorder_alerts.order_id IS 'That order''s id.';
COMMENT ON COLUMN planner.reorder_alerts.due_date IS 'When that order is due.';
COMMENT ON COLUMN planner.reorder_alerts.late_quantity IS 'What is late on it, in stock units.';
COMMENT ON COLUMN planner.reorder_alerts.units_at_risk IS 'What customers will want of the item before its late orders come. 0 if they harm nothing.';
COMMENT ON COLUMN planner.reorder_alerts.sales_at_risk IS 'Those units at the SKU''s price, or else at its cost.';
