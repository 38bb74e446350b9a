-- As plan_demand.sql, for each item and source. Slower, so used only where there are several.
SELECT wanted.item_id, sold.*
FROM unnest(%(items)s::integer[], %(since)s::integer[], %(until)s::integer[])
    AS wanted (item_id, since, until)
CROSS JOIN LATERAL (
    SELECT source, string_agg(point_send(point(day - DATE '1970-01-01', quantity)), NULL) AS points
    FROM planner.demand_observations
    WHERE item_id = wanted.item_id
        AND day BETWEEN DATE '1970-01-01' + wanted.since AND DATE '1970-01-01' + wanted.until
    GROUP BY source
) AS sold
