-- Say of some alerts what an order has left of them.
WITH changed AS (
    UPDATE planner.alerts
    SET state = fresh.state, inventory_position = fresh.position, order_quantity = fresh.quantity,
        snoozed_until = NULL, resolved_at = CASE WHEN fresh.state = 'resolved' THEN now() END
    FROM pg_temp.ordered AS fresh WHERE alerts.id = fresh.alert_id
)
INSERT INTO planner.alert_changes (alert_id, change, changed_by, detail)
SELECT alert_id, 'ordered', %(who)s, detail FROM pg_temp.ordered
