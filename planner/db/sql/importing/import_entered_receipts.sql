-- The receipts that buyers entered keep only what the file does not have, and go with its line.
WITH taken_over AS (
    DELETE FROM planner.lead_time_receipts WHERE id IN (SELECT id::bigint FROM pg_temp.entered WHERE quantity = 0)
)
UPDATE planner.lead_time_receipts AS receipt
SET quantity = entered.quantity, supplier_id = line.supplier_id, from_location_id = line.from_location_id
FROM pg_temp.entered JOIN (
    SELECT DISTINCT ON (item_id, po_key) * FROM pg_temp.given WHERE NOT is_return ORDER BY item_id, po_key, line
) AS line USING (item_id, po_key)
WHERE receipt.id = entered.id::bigint AND entered.quantity > 0
