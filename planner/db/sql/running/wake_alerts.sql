WITH woken AS (
    UPDATE planner.alerts SET state = 'open', snoozed_until = NULL
    WHERE state = 'snoozed' AND snoozed_until <= %(day)s
    RETURNING id
)
INSERT INTO planner.alert_changes (alert_id, change) SELECT id, 'woken' FROM woken
RETURNING alert_id
