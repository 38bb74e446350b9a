-- What an empty or filtered buy list does not show: selling items with no stock figure, and items
-- to buy that are planned elsewhere together with their stock at this location.
WITH here AS MATERIALIZED (
    SELECT items.id FROM planner.items JOIN planner.locations ON locations.id = location_id
    WHERE location = %(location)s
)
SELECT
    count(*) FILTER (
        WHERE action = 'unknown' AND expected_daily_demand > 0
            AND (%(location)s::text IS NULL OR item_id IN (SELECT id FROM here))
    ) AS uncounted,
    count(*) FILTER (WHERE action = ANY (%(buying)s) AND joined_here) AS joined
FROM (
    SELECT item_id, action, expected_daily_demand, EXISTS (
        SELECT FROM unnest(joined_item_ids) AS member WHERE member IN (SELECT id FROM here)
    ) AS joined_here
    FROM planner.item_plans
    WHERE run_id = %(run_id)s
        AND (action = 'unknown' OR action = ANY (%(buying)s) AND joined_item_ids IS NOT NULL)
        AND (%(supplier)s::text IS NULL
            OR supplier_id = (SELECT id FROM planner.suppliers WHERE supplier = %(supplier)s))
) AS plan
