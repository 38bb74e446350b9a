-- Close the open lines that the file no longer has. An order in a skipped row may still be open.
UPDATE planner.lead_time_receipts AS stored SET closed_at = now()
WHERE receipt_date IS NULL AND closed_at IS NULL AND quantity > 0
    AND NOT EXISTS (
        SELECT FROM pg_temp.lines
        WHERE lines.item_id = stored.item_id AND NOT is_return
            AND po_key = ltrim(planner.code_key(stored.po), '''')
    )
    AND NOT EXISTS (
        SELECT FROM pg_temp.spared WHERE planner.code_key(spared.po) = planner.code_key(stored.po)
    )
