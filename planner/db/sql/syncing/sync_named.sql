-- Note what is new or is back. Return how much of all that the source names another has too, and one such.
WITH noted AS (
    INSERT INTO planner.source_rows (source_id, kind, sku_id, other_id, po_key, came_in)
    SELECT %(source_id)s, %(kind)s, sku_id, other_id, po_key, %(import_id)s FROM (
        SELECT sku_id, other_id, po_key COLLATE "C" FROM pg_temp.named
        EXCEPT SELECT sku_id, other_id, po_key FROM planner.source_rows
        WHERE source_id = %(source_id)s AND kind = %(kind)s AND gone_in IS NULL
    ) AS fresh
    ON CONFLICT (source_id, kind, sku_id, other_id, po_key) DO UPDATE SET gone_in = NULL
)
SELECT count(*) AS rows, min(name) AS other
FROM planner.source_rows JOIN pg_temp.named USING (sku_id, other_id, po_key)
JOIN planner.source_settings ON source_settings.id = source_id
WHERE source_id <> %(source_id)s AND kind = %(kind)s AND gone_in IS NULL
