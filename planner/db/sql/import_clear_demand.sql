-- Remove a source's demand over some dates, except for the items and days that the file has.
-- There is no index on day, so OFFSET 0 holds the server to one index probe for each item.
DELETE FROM planner.demand_observations
WHERE ctid = ANY (ARRAY(
    SELECT stored.ctid
    FROM planner.items, unnest(%(first_days)s::date[], %(last_days)s::date[]) AS span (first, last), LATERAL (
        SELECT ctid, item_id, day FROM planner.demand_observations
        WHERE item_id = items.id AND day BETWEEN span.first AND span.last
            AND source = %(source)s
        OFFSET 0
    ) AS stored
    WHERE items.id BETWEEN %(first_item)s AND %(last_item)s
        AND NOT EXISTS (
            SELECT FROM pg_temp.kept WHERE (kept.item_id, kept.day) = (stored.item_id, stored.day)
        )
))
