-- What each seller sold on a day, if anything. A weekly or monthly total stands for all its days.
SELECT sellers.item_id, seller_id, first_day, last_day,
    (SELECT sku FROM planner.skus WHERE id = sku_id) AS sku,
    (SELECT location FROM planner.locations WHERE id = location_id) AS location,
    last_day - first_day + 1 = (
        SELECT count(*) FROM planner.exclusions
        WHERE item_id = seller_id AND day BETWEEN first_day AND last_day
    ) AS is_excluded
FROM unnest(%(item_ids)s::integer[], %(seller_ids)s::integer[], %(days)s::date[])
    AS sellers (item_id, seller_id, day)
CROSS JOIN LATERAL (SELECT * FROM planner.items WHERE id = seller_id OFFSET 0) AS seller
CROSS JOIN LATERAL (
    SELECT first_day, (first_day + ('1 ' || demand_period)::interval)::date - 1 AS last_day
    FROM planner.demand_observations AS sold,
        coalesce(CASE demand_period WHEN 'month' THEN date_trunc('month', sold.day)::date END, sold.day) AS first_day
    WHERE sold.item_id = seller_id AND sold.day BETWEEN sellers.day - 31 AND sellers.day + 31 AND quantity > 0
    GROUP BY 1
) AS periods
WHERE sellers.day BETWEEN first_day AND last_day
ORDER BY sku, location
