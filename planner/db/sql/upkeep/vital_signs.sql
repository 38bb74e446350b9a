SELECT
    (SELECT extract(epoch FROM now() - max(finished_at)) FROM planner.run_log WHERE status = 'succeeded')
        AS run_age_seconds,
    (SELECT count(*) FROM planner.alerts WHERE state IN ('open', 'acknowledged')) AS open_alerts,
    (SELECT count(*) FROM planner.outbox WHERE state <> 'delivered') AS undelivered_messages
