-- A view can lose columns only by being dropped.
DROP VIEW planner.messages, planner.alert_history, planner.reorder_alerts;
DROP TABLE planner.heartbeat, planner.schedule_slots, planner.late_feeds, planner.outbox,
    planner.channels, planner.alert_changes;
ALTER TABLE planner.alerts DROP COLUMN snoozed_until;

CREATE VIEW planner.reorder_alerts AS
SELECT alerts.id, sku, location, supplier, kind, state, on_hand, inventory_position,
    reorder_point, order_quantity, days_of_cover, stockout_date, opened_at, resolved_at
FROM planner.alerts
JOIN planner.item_codes USING (item_id)
LEFT JOIN planner.suppliers ON suppliers.id = alerts.supplier_id;
