-- Each item's demand between two days of its own, packed. Days count from 1970.
SELECT wanted.item_id, sold.*
FROM unnest(%(items)s::integer[], %(since)s::integer[], %(until)s::integer[])
    AS wanted (item_id, since, until)
CROSS JOIN LATERAL (
    SELECT count(*) AS row_count, min(source) AS source, max(source) AS last_source,
        string_agg(date_send(day), '') AS day, string_agg(float8send(quantity), '') AS quantity
    FROM planner.demand_observations
    WHERE item_id = wanted.item_id
        AND day BETWEEN DATE '1970-01-01' + wanted.since AND DATE '1970-01-01' + wanted.until
) AS sold
