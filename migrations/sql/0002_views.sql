CREATE OR REPLACE VIEW planner.reorder_alerts AS
SELECT alerts.id, sku, location, supplier, kind, state, on_hand, inventory_position,
    reorder_point, order_quantity, days_of_cover, stockout_date, opened_at, resolved_at,
    name, snoozed_until
FROM planner.alerts
JOIN planner.item_codes USING (item_id)
LEFT JOIN planner.suppliers ON suppliers.id = alerts.supplier_id;

CREATE VIEW planner.alert_history AS
SELECT alert_id, sku, location, kind, change, changed_at, changed_by, detail
FROM (
    SELECT id AS alert_id, item_id, kind, 'opened' AS change, opened_at AS changed_at,
        NULL AS changed_by, 'by run ' || opened_by_run AS detail
    FROM planner.alerts
    UNION ALL
    SELECT alert_id, item_id, kind, change, changed_at, changed_by, detail
    FROM planner.alert_changes JOIN planner.alerts ON alerts.id = alert_id
    UNION ALL
    SELECT id, item_id, kind, 'resolved', resolved_at, NULL,
        coalesce('by run ' || resolved_by_run, 'by the order')
    FROM planner.alerts WHERE state = 'resolved'
) AS changes
JOIN planner.item_codes USING (item_id);

CREATE VIEW planner.messages AS
SELECT outbox.id, channels.name AS channel, type, state, created_at, attempts, next_attempt_at,
    delivered_at, last_error
FROM planner.outbox
JOIN planner.channels ON channels.id = outbox.channel_id;

COMMENT ON COLUMN planner.reorder_alerts.name IS 'The SKU''s name.';
COMMENT ON COLUMN planner.reorder_alerts.snoozed_until IS 'Date on which a snoozed alert wakes, else NULL.';

COMMENT ON VIEW planner.alert_history IS 'What happened to each alert, when, and who did it.';
COMMENT ON COLUMN planner.alert_history.alert_id IS 'The alert''s number.';
COMMENT ON COLUMN planner.alert_history.sku IS 'The SKU''s code, as first spelled.';
COMMENT ON COLUMN planner.alert_history.location IS 'The location''s code, as first spelled.';
COMMENT ON COLUMN planner.alert_history.kind IS 'buy or expedite.';
COMMENT ON COLUMN planner.alert_history.change IS 'opened, acknowledged, snoozed, ordered, woken, reopened or resolved.';
COMMENT ON COLUMN planner.alert_history.changed_at IS 'Time of the change.';
COMMENT ON COLUMN planner.alert_history.changed_by IS 'Who made it. NULL if the planner did.';
COMMENT ON COLUMN planner.alert_history.detail IS 'The particulars in words, such as the order''s number.';

COMMENT ON VIEW planner.messages IS 'Every message to a channel that is still kept, and how its delivery went.';
COMMENT ON COLUMN planner.messages.id IS 'The id that the receiver sees, the same at every attempt.';
COMMENT ON COLUMN planner.messages.channel IS 'The channel''s name.';
COMMENT ON COLUMN planner.messages.type IS 'What the message is about, such as alerts.opened.';
COMMENT ON COLUMN planner.messages.state IS 'pending, delivered, or failed once attempts have stopped.';
COMMENT ON COLUMN planner.messages.created_at IS 'Time at which it was written.';
COMMENT ON COLUMN planner.messages.attempts IS 'Number of attempts so far.';
COMMENT ON COLUMN planner.messages.next_attempt_at IS 'Time at which a pending message is due, else NULL.';
COMMENT ON COLUMN planner.messages.delivered_at IS 'Time at which the receiver accepted it, else NULL.';
COMMENT ON COLUMN planner.messages.last_error IS 'Why the last attempt failed. NULL once delivered.';
