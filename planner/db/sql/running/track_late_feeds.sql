-- Keep the list of locations whose sales are late, and return those that were not on it before.
WITH late AS (
    SELECT location_id, min(detail) AS detail
    FROM planner.plan_problems JOIN planner.items ON items.id = item_id
    WHERE run_id = %(run_id)s AND problem = 'late_feed'
    GROUP BY location_id
),
recovered AS (
    DELETE FROM planner.late_feeds WHERE location_id NOT IN (SELECT location_id FROM late)
),
noted AS (
    INSERT INTO planner.late_feeds (location_id, detail) TABLE late
    ON CONFLICT (location_id) DO UPDATE SET detail = excluded.detail
)
SELECT location, detail
FROM late JOIN planner.locations ON locations.id = location_id
WHERE location_id NOT IN (SELECT location_id FROM planner.late_feeds)
ORDER BY locations.key
