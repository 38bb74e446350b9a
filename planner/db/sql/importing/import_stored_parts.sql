-- The stored parts of the staged orders, and of all that a buyer has changed here.
WITH parts AS NOT MATERIALIZED (
    SELECT item_id, ltrim(planner.code_key(po), '''') AS po_key, po, id, quantity, due_date, receipt_date,
        CASE WHEN receipt_date IS NOT NULL THEN 'received' WHEN closed_at IS NULL THEN 'open' ELSE 'closed' END AS state,
        changed_by IS NOT NULL AS changed_here
    FROM planner.lead_time_receipts WHERE quantity > 0
    UNION ALL
    SELECT item_id, ltrim(planner.code_key(po), ''''), po, id, quantity, due_date, NULL, state, changed_by IS NOT NULL
    FROM planner.settled_parts
),
wanted AS (SELECT item_id, po_key FROM pg_temp.totalled UNION SELECT item_id, po_key FROM parts WHERE changed_here)
SELECT parts.* FROM wanted JOIN parts USING (item_id, po_key)
