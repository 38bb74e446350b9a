-- Each item's demand between two days of its own, which count from 1970. A row is packed as a
-- point, since that is the cheapest way to send two numbers. Most catalogues have one source, so
-- an item's is only compared with the first one found, and is NULL if any row has another.
SELECT wanted.item_id, CASE WHEN NOT sold.mixed THEN one.source END AS source, sold.points
FROM (
    SELECT source FROM planner.demand_observations
    WHERE item_id >= (%(items)s::integer[])[1] ORDER BY item_id LIMIT 1
) AS one
CROSS JOIN unnest(%(items)s::integer[], %(since)s::integer[], %(until)s::integer[])
    AS wanted (item_id, since, until)
CROSS JOIN LATERAL (
    SELECT bool_or(source <> one.source) AS mixed,
        string_agg(point_send(point(day - DATE '1970-01-01', quantity)), NULL) AS points
    FROM planner.demand_observations
    WHERE item_id = wanted.item_id
        AND day BETWEEN DATE '1970-01-01' + wanted.since AND DATE '1970-01-01' + wanted.until
) AS sold
