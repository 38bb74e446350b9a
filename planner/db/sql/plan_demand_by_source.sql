-- The days on which each source has a row. Needed only where an item has several sources.
SELECT wanted.item_id, sold.*
FROM unnest(%(items)s::integer[], %(since)s::integer[], %(until)s::integer[])
    AS wanted (item_id, since, until)
CROSS JOIN LATERAL (
    SELECT source, count(*) AS row_count, string_agg(date_send(day), '') AS day
    FROM planner.demand_observations
    WHERE item_id = wanted.item_id
        AND day BETWEEN DATE '1970-01-01' + wanted.since AND DATE '1970-01-01' + wanted.until
    GROUP BY source
) AS sold
