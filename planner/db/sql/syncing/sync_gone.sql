-- What the source had and no longer names, unless another source has it. A SKU in a skipped row may still be there.
CREATE TEMPORARY TABLE gone ON COMMIT DROP AS
WITH marked AS (
    UPDATE planner.source_rows AS own SET gone_in = %(import_id)s
    WHERE source_id = %(source_id)s AND kind = %(kind)s AND gone_in IS NULL
        AND NOT EXISTS (
            SELECT FROM pg_temp.named WHERE (named.sku_id, named.other_id, named.po_key) = (own.sku_id, own.other_id, own.po_key)
        )
        AND sku_id <> ALL (%(spared)s::integer[])
    RETURNING sku_id, other_id, po_key
)
TABLE marked
EXCEPT SELECT sku_id, other_id, po_key FROM planner.source_rows
WHERE source_id <> %(source_id)s AND kind = %(kind)s AND gone_in IS NULL
