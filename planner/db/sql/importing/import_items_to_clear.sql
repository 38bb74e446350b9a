-- The items that have demand of a source within some spans of days.
-- There is no index on day, so LIMIT holds the server to one index probe for each item and span.
SELECT DISTINCT items.id AS item_id
FROM planner.items, unnest(%(first_days)s::date[], %(last_days)s::date[]) AS span (first, last), LATERAL (
    SELECT FROM planner.demand_observations
    WHERE item_id = items.id AND day BETWEEN span.first AND span.last AND source = %(source)s
    LIMIT 1
) AS stored
WHERE items.id BETWEEN %(first_item)s AND %(last_item)s
