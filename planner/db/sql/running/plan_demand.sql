-- For each block of items and each source, the packs that hold their demand between two days, which count
-- from 1970. Packs that are not up to date are made on the spot. Each column holds the values of all packs in turn.
SELECT packs.*
FROM (
    SELECT packed::integer[], others::integer[], DATE '1970-01-01' + since AS since, DATE '1970-01-01' + until AS until
    FROM unnest(%(packed)s::text[], %(others)s::text[], %(since)s::integer[], %(until)s::integer[])
        AS block (packed, others, since, until)
    OFFSET 0
) AS block
CROSS JOIN LATERAL (
    SELECT source, string_agg(int4send(item_id), NULL) AS item_ids,
        string_agg(int4send(pack_start - DATE '1970-01-01'), NULL) AS starts,
        string_agg(int4send(length(days) / 4), NULL) AS row_counts,
        string_agg(days, NULL) AS days, string_agg(other_quantities, NULL) AS other_quantities
    FROM (
        SELECT item_id, pack_start, source, days, other_quantities FROM planner.demand_packs
        WHERE item_id = ANY (block.packed) AND pack_start BETWEEN planner.pack_start(block.since) AND block.until
        UNION ALL
        SELECT item_id, pack_start, source, days, other_quantities
        FROM unnest(block.others) AS item_id CROSS JOIN planner.packs_of(item_id, block.since, block.until)
    ) AS each
    GROUP BY source
) AS packs
