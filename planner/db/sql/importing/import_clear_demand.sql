-- Remove those items' demand within the spans, except for the days that the file has.
DELETE FROM planner.demand_observations
WHERE ctid = ANY (ARRAY(
    SELECT stored.ctid
    FROM pg_temp.to_clear, unnest(%(first_days)s::date[], %(last_days)s::date[]) AS span (first, last), LATERAL (
        SELECT ctid, item_id, day FROM planner.demand_observations
        WHERE item_id = to_clear.item_id AND day BETWEEN span.first AND span.last AND source = %(source)s
        OFFSET 0
    ) AS stored
    WHERE NOT EXISTS (SELECT FROM pg_temp.kept WHERE (kept.item_id, kept.day) = (stored.item_id, stored.day))
))
