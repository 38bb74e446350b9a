-- The first item that the staged periods would leave with two periods, or two weekdays.
-- One stored row speaks for all of an item's, since they already agree.
WITH clashes AS (
    SELECT item_id, NULL AS stored_period, NULL::date AS stored_day
    FROM pg_temp.periods GROUP BY item_id HAVING count(*) > 1
    UNION ALL
    SELECT item_id, demand_period, stored.day
    FROM pg_temp.periods
    JOIN planner.items ON items.id = periods.item_id
    CROSS JOIN LATERAL (
        SELECT day FROM planner.demand_observations
        WHERE item_id = items.id AND (
            source = %(source)s AND day BETWEEN %(first_cleared)s::date AND %(last_cleared)s::date
        ) IS NOT TRUE
        ORDER BY day LIMIT 1
    ) AS stored
    WHERE (demand_period <> %(period)s OR demand_period = 'week')
        AND (demand_period <> %(period)s OR extract(isodow FROM stored.day) <> weekday)
)
SELECT sku, location, stored_period, stored_day
FROM clashes JOIN planner.item_codes USING (item_id)
ORDER BY item_id, stored_day NULLS FIRST LIMIT 1
