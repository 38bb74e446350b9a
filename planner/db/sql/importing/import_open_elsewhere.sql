-- Open lines of the staged orders and SKUs, at locations that the file does not give them.
WITH named AS MATERIALIZED (
    SELECT DISTINCT po_key, item_id, sku_id
    FROM pg_temp.lines JOIN planner.items ON items.id = item_id WHERE NOT is_return
),
stored AS MATERIALIZED (
    SELECT po, ltrim(planner.code_key(po), '''') AS po_key, item_id, sku_id
    FROM planner.lead_time_receipts JOIN planner.items ON items.id = item_id
    WHERE receipt_date IS NULL AND closed_at IS NULL AND quantity > 0
)
SELECT DISTINCT po, sku, location
FROM stored
JOIN named USING (po_key, sku_id)
JOIN planner.item_codes ON item_codes.item_id = stored.item_id
WHERE NOT EXISTS (SELECT FROM named AS own WHERE (own.po_key, own.item_id) = (stored.po_key, stored.item_id))
ORDER BY po, sku, location
