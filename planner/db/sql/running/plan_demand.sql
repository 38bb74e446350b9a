-- For each source, the packs that hold some items' demand between two days of their own, which count from 1970.
-- Packs that are not up to date are made on the spot. Each column holds the values of all packs in turn.
WITH wanted AS (
    SELECT item_id, DATE '1970-01-01' + since AS since, DATE '1970-01-01' + until AS until, is_packed = 1 AS is_packed
    FROM unnest(%(items)s::integer[], %(since)s::integer[], %(until)s::integer[], %(is_packed)s::integer[])
        AS wanted (item_id, since, until, is_packed)
),
packs AS (
    SELECT item_id, stored.* FROM wanted CROSS JOIN LATERAL (
        SELECT pack_start, source, days, other_quantities FROM planner.demand_packs
        WHERE item_id = wanted.item_id AND pack_start BETWEEN planner.pack_start(since) AND until OFFSET 0
    ) AS stored
    WHERE is_packed
    UNION ALL
    SELECT item_id, pack_start, source, days, other_quantities FROM wanted CROSS JOIN planner.packs_of(item_id, since, until)
    WHERE NOT is_packed
)
SELECT source, string_agg(int4send(item_id), NULL) AS item_ids,
    string_agg(int4send(pack_start - DATE '1970-01-01'), NULL) AS starts,
    string_agg(int4send(length(days) / 4), NULL) AS row_counts,
    string_agg(days, NULL) AS days, string_agg(other_quantities, NULL) AS other_quantities
FROM packs GROUP BY source
