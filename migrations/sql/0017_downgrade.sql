ALTER FUNCTION planner.own_currency SECURITY INVOKER RESET search_path;

-- A view can lose columns only by being dropped.
DROP VIEW planner.to_do, planner.just_ordered, planner.reorder_alerts, planner.supplier_offers,
    planner.stock_counts, planner.supplier_service, planner.order_advice, planner.order_history,
    planner.order_lines, planner.priced_lines;

ALTER TABLE planner.line_terms ADD COLUMN quantity DOUBLE PRECISION, ADD COLUMN due_date DATE;
UPDATE planner.line_terms AS terms
SET quantity = ordered_quantity, due_date = coalesce(line.due_date, line.order_date)
FROM planner.line_totals AS line WHERE (line.order_id, line.item_id) = (terms.order_id, terms.item_id);
DELETE FROM planner.line_terms WHERE quantity IS NULL OR recorded_at IS NULL;

DROP VIEW planner.line_totals, planner.order_parts;
DROP FUNCTION planner.planned_days, planner.is_filed_elsewhere;
DROP FUNCTION planner.add_orders, planner.drop_settled_parts, planner.note_delivered_order CASCADE;
DROP TABLE planner.revised_plans, planner.plan_advice, planner.order_mails, planner.attachments,
    planner.order_changes, planner.settled_parts;

ALTER TABLE planner.line_terms
    ALTER COLUMN quantity SET NOT NULL, ALTER COLUMN due_date SET NOT NULL, ALTER COLUMN recorded_at SET NOT NULL;
ALTER TABLE planner.line_terms RENAME TO recorded_lines;
ALTER INDEX planner.line_terms_pkey RENAME TO recorded_lines_pkey;
ALTER INDEX planner.line_terms_by_time RENAME TO recorded_lines_by_time;

DELETE FROM planner.purchase_orders WHERE recorded_by IS NULL;
ALTER TABLE planner.purchase_orders RENAME TO recorded_orders;
ALTER INDEX planner.purchase_orders_pkey RENAME TO recorded_orders_pkey;
ALTER SEQUENCE planner.purchase_orders_id_seq RENAME TO recorded_orders_id_seq;
ALTER TABLE planner.recorded_orders
    ALTER COLUMN recorded_by SET NOT NULL,
    DROP CONSTRAINT purchase_orders_supplier_id_fkey,
    DROP CONSTRAINT purchase_orders_from_location_id_fkey,
    ADD FOREIGN KEY (supplier_id) REFERENCES planner.suppliers (id),
    ADD FOREIGN KEY (from_location_id) REFERENCES planner.locations (id);

CREATE OR REPLACE TRIGGER fill_in_supplier BEFORE INSERT ON planner.lead_time_receipts
FOR EACH ROW WHEN (NEW.supplier_id IS NULL) EXECUTE FUNCTION planner.fill_in_supplier();
DROP INDEX planner.lead_time_receipts_number;
ALTER TABLE planner.lead_time_receipts
    DROP COLUMN shipped, DROP COLUMN ship_date, DROP COLUMN counted_before, DROP COLUMN changed_by,
    DROP COLUMN changed_at;
DELETE FROM planner.outbox WHERE recipients IS NOT NULL;
ALTER TABLE planner.outbox DROP COLUMN recipients;
DELETE FROM planner.channels WHERE for_orders;
ALTER TABLE planner.channels DROP COLUMN for_orders;
ALTER TABLE planner.item_plans DROP COLUMN passing_lack, DROP COLUMN most_for_source;
ALTER TABLE planner.alerts
    DROP COLUMN order_id, DROP COLUMN due_date, DROP COLUMN late_quantity, DROP COLUMN units_at_risk,
    DROP COLUMN sales_at_risk;
DELETE FROM planner.alert_changes WHERE change = 'order_changed';
ALTER TABLE planner.alert_changes
    DROP CONSTRAINT alert_changes_change_check,
    ADD CHECK (change IN ('acknowledged', 'snoozed', 'ordered', 'woken', 'reopened'));

CREATE OR REPLACE VIEW planner.reorder_alerts AS
SELECT alerts.id, sku, location, supplier, kind, state, on_hand, inventory_position,
    reorder_point, order_quantity, days_of_cover, stockout_date, opened_at, resolved_at,
    name, snoozed_until,
    (SELECT location FROM planner.locations WHERE id = from_location_id) AS from_location
FROM planner.alerts
JOIN planner.item_codes USING (item_id)
LEFT JOIN planner.suppliers ON suppliers.id = alerts.supplier_id;

CREATE VIEW planner.to_do AS
SELECT id AS alert_id, item_id, supplier_id, kind, state, snoozed_until, on_hand, inventory_position,
    reorder_point, order_quantity, days_of_cover, stockout_date
FROM planner.alerts WHERE state <> 'resolved'
UNION ALL
SELECT NULL, item_id, supplier_id, action, 'open', NULL, on_hand, inventory_position,
    reorder_point, order_quantity, days_of_cover, stockout_date
FROM planner.item_plans
WHERE run_id = (SELECT max(id) FROM planner.run_log WHERE in_history) AND action = 'top_up'
    AND supplier_id = ANY (ARRAY(
        SELECT DISTINCT supplier_id FROM planner.alerts
        WHERE kind = 'buy' AND state IN ('open', 'acknowledged')
    ))
    AND item_id NOT IN (
        SELECT item_id FROM planner.recorded_lines
        WHERE recorded_at > (SELECT max(started_at) FROM planner.run_log WHERE in_history)
    );
