-- A view can lose columns only by being dropped.
DROP VIEW planner.supplier_lead_times, planner.supplier_orders, planner.deliveries, planner.item_orders;
ALTER TABLE planner.item_plans DROP COLUMN overdue_orders, DROP COLUMN overdue_days;

CREATE VIEW planner.deliveries AS
SELECT line.item_id, coalesce(line.supplier_id, skus.supplier_id) AS supplier_id, count(*) AS receipts,
    CASE WHEN count(*) = 1 THEN max(receipt_date - order_date)
        ELSE round((sum((receipt_date - order_date) * quantity) / sum(quantity))::numeric, 6)
    END::double precision AS days,
    count(due_date) AS due, count(*) FILTER (WHERE receipt_date <= due_date) AS on_time
FROM planner.lead_time_receipts AS line
JOIN planner.items ON items.id = line.item_id
JOIN planner.skus ON skus.id = items.sku_id
WHERE receipt_date IS NOT NULL AND quantity > 0 AND from_location_id IS NULL
GROUP BY 1, 2, planner.code_key(po);

CREATE VIEW planner.supplier_lead_times AS
SELECT supplier, sum(receipts)::bigint AS receipts, avg(days) AS avg_lead_time_days,
    coalesce(stddev_samp(days), 0) AS std_lead_time_days,
    round(max(days))::integer AS max_lead_time_days,
    (sum(on_time) / nullif(sum(due), 0))::double precision AS on_time_rate
FROM planner.deliveries JOIN planner.suppliers ON suppliers.id = supplier_id
GROUP BY supplier;
