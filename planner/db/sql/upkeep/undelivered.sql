SELECT channels.name AS channel, state, count(*) AS messages, min(created_at) AS oldest,
    min(next_attempt_at) AS next_attempt_at,
    (array_agg(last_error ORDER BY last_error IS NULL, position DESC))[1] AS last_error
FROM planner.outbox JOIN planner.channels ON channels.id = channel_id
WHERE state <> 'delivered'
GROUP BY channels.name, channels.key, state
ORDER BY channels.key, state
