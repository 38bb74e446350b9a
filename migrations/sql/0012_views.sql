-- These views time orders as planning/supply/deliveries.py does.
CREATE VIEW planner.item_orders AS
SELECT item_id, supplier_id, count(receipt_date) AS receipts,
    CASE WHEN round((sum(came) FILTER (WHERE NOT later) / sum(quantity) FILTER (WHERE NOT later))::numeric, 9) >= 0.5
    THEN CASE WHEN count(*) = 1 THEN max(receipt_date - order_date) ELSE round((
        sum((receipt_date - order_date) * came) FILTER (WHERE NOT later) / sum(came) FILTER (WHERE NOT later)
        + coalesce(sum(greatest(receipt_date - due_date, 0) * came) FILTER (WHERE later), 0) / sum(came)
    )::numeric, 6)::double precision END END AS days,
    count(*) FILTER (WHERE receipt_date IS NOT NULL AND due_date IS NOT NULL) AS due,
    count(*) FILTER (WHERE receipt_date <= due_date) AS on_time,
    po_key, order_date, min(quoted_by) AS quoted_by, min(quoted_days) AS quoted_days
FROM (
    SELECT *, coalesce(
        due_date > min(due_date) OVER (PARTITION BY supplier_id, po_key, item_id, order_date), false
    ) AS later
    FROM (
        SELECT item_id, coalesce(line.supplier_id, skus.supplier_id) AS supplier_id,
            planner.code_key(po) COLLATE "C" AS po_key, order_date, due_date, receipt_date, quantity,
            CASE WHEN receipt_date IS NULL THEN 0 ELSE quantity END AS came,
            skus.supplier_id AS quoted_by, skus.lead_time_days AS quoted_days
        FROM planner.lead_time_receipts AS line
        JOIN planner.items ON items.id = line.item_id
        JOIN planner.skus ON skus.id = items.sku_id
        WHERE quantity > 0 AND from_location_id IS NULL AND (closed_at IS NULL OR receipt_date IS NOT NULL)
    ) AS lines
) AS lots
GROUP BY supplier_id, po_key, item_id, order_date;

CREATE OR REPLACE VIEW planner.deliveries AS
SELECT item_id, supplier_id, receipts, days, due, on_time FROM planner.item_orders WHERE days IS NOT NULL;

CREATE VIEW planner.supplier_orders AS
SELECT supplier_id, sum(receipts) AS receipts, sum(due) AS due, sum(on_time) AS on_time,
    CASE WHEN 2 * count(days) >= count(*) THEN avg(days) END AS days,
    CASE WHEN 2 * count(days) >= count(*) THEN max(days) END AS longest,
    CASE WHEN 2 * count(days) >= count(*) THEN var_pop(days) END AS variance,
    -- A quote is the present supplier's.
    avg(quoted_days) FILTER (WHERE days IS NOT NULL AND quoted_by = supplier_id) AS quoted_days
FROM planner.item_orders
GROUP BY supplier_id, po_key, order_date;

CREATE OR REPLACE VIEW planner.supplier_lead_times AS
SELECT supplier, sum(receipts)::bigint AS receipts, avg(days) AS avg_lead_time_days,
    sqrt(coalesce(var_samp(days), 0) + avg(variance)) AS std_lead_time_days,
    round(max(longest))::integer AS max_lead_time_days,
    (sum(on_time) / nullif(sum(due), 0))::double precision AS on_time_rate,
    count(days) AS orders,
    avg(quoted_days) FILTER (WHERE days IS NOT NULL) AS quoted_lead_time_days,
    percentile_disc(ARRAY[0, 0.1, 0.5, 0.9]) WITHIN GROUP (ORDER BY round(days)::integer) AS spread_days
FROM planner.supplier_orders JOIN planner.suppliers ON suppliers.id = supplier_id
GROUP BY supplier
HAVING sum(receipts) > 0;

COMMENT ON VIEW planner.item_orders IS 'Internal: each order of an item, in one part or several.';
COMMENT ON COLUMN planner.item_orders.item_id IS 'The id that tables use for this SKU at this location.';
COMMENT ON COLUMN planner.item_orders.supplier_id IS 'The id of the line''s supplier, else of the SKU''s.';
COMMENT ON COLUMN planner.item_orders.receipts IS 'Number of parts received.';
COMMENT ON COLUMN planner.item_orders.days IS 'Time from order to receipt, weighted by the quantity of each part, in days. A lot that was asked for later than the first adds only its delay. NULL until half of the first lot has come.';
COMMENT ON COLUMN planner.item_orders.due IS 'Number of parts received that had a due date.';
COMMENT ON COLUMN planner.item_orders.on_time IS 'Number of parts received by their due date.';
COMMENT ON COLUMN planner.item_orders.po_key IS 'The order''s number, in the form in which codes are compared.';
COMMENT ON COLUMN planner.item_orders.order_date IS 'The day it was placed. The same number on another day is another order.';
COMMENT ON COLUMN planner.item_orders.quoted_by IS 'The id of the SKU''s present supplier.';
COMMENT ON COLUMN planner.item_orders.quoted_days IS 'The SKU''s quoted lead time, in days.';

COMMENT ON VIEW planner.supplier_orders IS 'Internal: each order, over all its items.';
COMMENT ON COLUMN planner.supplier_orders.supplier_id IS 'The id of the lines'' supplier, else of their SKU''s.';
COMMENT ON COLUMN planner.supplier_orders.receipts IS 'Number of order lines received.';
COMMENT ON COLUMN planner.supplier_orders.due IS 'Number of those that had a due date.';
COMMENT ON COLUMN planner.supplier_orders.on_time IS 'Number of those that were received by it.';
COMMENT ON COLUMN planner.supplier_orders.days IS 'Mean lead time of its items, in days. NULL until half of them have come.';
COMMENT ON COLUMN planner.supplier_orders.longest IS 'Lead time of its slowest item, in days. NULL until half of them have come.';
COMMENT ON COLUMN planner.supplier_orders.variance IS 'Variance of its items'' lead times. NULL until half of them have come.';
COMMENT ON COLUMN planner.supplier_orders.quoted_days IS 'Mean quoted lead time of the items that have come, in days.';

COMMENT ON VIEW planner.supplier_lead_times IS 'How each supplier has delivered, over all received orders. Each counts once, however many lines it has.';
COMMENT ON COLUMN planner.supplier_lead_times.orders IS 'Number of orders of which half or more has come. The lead times are theirs, and NULL if there is none.';
COMMENT ON COLUMN planner.supplier_lead_times.quoted_lead_time_days IS 'What the SKUs of those orders are quoted at, in days, weighted like avg_lead_time_days so that the two compare.';
COMMENT ON COLUMN planner.supplier_lead_times.spread_days IS 'The days of the quickest order, and those within which a tenth, half and nine tenths of the orders came.';
