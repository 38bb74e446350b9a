-- The lines that a buyer recorded for an item with joined locations, once for each of those.
SELECT DISTINCT line.item_id AS host_id, ltrim(planner.code_key(po), '''') AS po_key, guest AS item_id
FROM planner.lead_time_receipts AS line
CROSS JOIN LATERAL unnest((
    SELECT joined_item_ids FROM planner.item_plans
    WHERE run_id = (SELECT max(id) FROM planner.run_log WHERE in_history) AND item_id = line.item_id
)) AS guest
WHERE from_alert
