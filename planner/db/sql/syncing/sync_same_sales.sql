-- For each other channel, on the days that both cover: of the days on which a SKU sold in either, how many
-- have the same quantity in both. A sample of the SKUs that have both is enough.
WITH sampled AS (
    SELECT sku_id FROM planner.source_rows
    WHERE source_id = %(source_id)s AND kind = 'demand' ORDER BY hashint4(sku_id) LIMIT 300
),
daily AS (
    SELECT sku_id, day, source, sum(quantity) AS quantity
    FROM sampled JOIN planner.items USING (sku_id),
        LATERAL (SELECT * FROM planner.demand_observations WHERE item_id = items.id OFFSET 0) AS sold
    GROUP BY 1, 2, 3
),
spans AS (SELECT sku_id, source, min(day) AS first, max(day) AS last FROM daily GROUP BY 1, 2),
shared AS (
    SELECT sku_id, theirs.source AS other, greatest(ours.first, theirs.first) AS first, least(ours.last, theirs.last) AS last
    FROM spans AS ours JOIN spans AS theirs USING (sku_id)
    WHERE ours.source = %(channel)s AND theirs.source <> %(channel)s
),
compared AS (
    SELECT other, count(*) = 2 AND min(quantity) = max(quantity) AS is_same
    FROM shared JOIN daily USING (sku_id)
    WHERE day BETWEEN first AND last AND source IN (%(channel)s, other)
    GROUP BY other, sku_id, day
)
SELECT other, count(*) FILTER (WHERE is_same) AS same, count(*) AS days FROM compared GROUP BY 1 ORDER BY 2 DESC
