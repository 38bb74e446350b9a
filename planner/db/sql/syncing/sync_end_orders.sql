-- Close the open lines that the source no longer has. Those that were only recorded here were never its own.
UPDATE planner.lead_time_receipts AS stored SET closed_at = now()
FROM pg_temp.gone JOIN planner.items ON (items.sku_id, location_id) = (gone.sku_id, other_id)
WHERE stored.item_id = items.id AND ltrim(planner.code_key(stored.po), '''') = po_key
    AND receipt_date IS NULL AND closed_at IS NULL AND quantity > 0
