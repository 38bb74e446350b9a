-- Replace the moving parts of each po and item that the file names, unless they are the same already.
-- Returns are replaced apart, since they often carry the number of the order that they undo.
WITH stored AS (
    SELECT item_id, ltrim(planner.code_key(po), '''') AS po_key, quantity < 0 AS is_return, array_agg(id) AS ids,
        array_agg(
            (supplier_id, from_location_id, order_date, due_date, receipt_date, quantity, shipped, ship_date,
                closed_at IS NULL AND NOT from_alert AND changed_by IS NULL)
            ORDER BY supplier_id, order_date, due_date, receipt_date, quantity, shipped
        ) AS lines
    FROM planner.lead_time_receipts
    WHERE item_id IN (SELECT item_id FROM pg_temp.given)
        AND (changed_by IS NULL OR receipt_date IS NULL)  -- see import_entered_receipts.sql
    GROUP BY 1, 2, 3
),
given AS NOT MATERIALIZED (SELECT * FROM pg_temp.given WHERE settled_as IS NULL),
compared AS (
    SELECT item_id, po_key, is_return, ids, kept, named.lines IS DISTINCT FROM stored.lines AS differs
    FROM (
        SELECT item_id, po_key, is_return, count(*) FILTER (WHERE quantity <> 0) AS kept,
            array_agg(
                (supplier_id, from_location_id, order_date, due_date, receipt_date, quantity, shipped, ship_date, true)
                ORDER BY supplier_id, order_date, due_date, receipt_date, quantity, shipped
            ) FILTER (WHERE quantity <> 0) AS lines
        FROM given GROUP BY 1, 2, 3
    ) AS named
    LEFT JOIN stored USING (item_id, po_key, is_return)
),
deleted AS (
    DELETE FROM planner.lead_time_receipts
    WHERE id = ANY (ARRAY(SELECT unnest(ids) FROM compared WHERE differs))
),
inserted AS (
    INSERT INTO planner.lead_time_receipts
        (po, item_id, supplier_id, from_location_id, order_date, due_date, receipt_date, quantity, shipped, ship_date)
    SELECT po, item_id, supplier_id, from_location_id, order_date, due_date, receipt_date, quantity, shipped, ship_date
    FROM given JOIN compared USING (item_id, po_key, is_return)
    WHERE differs AND quantity <> 0
    ORDER BY line
)
SELECT
    coalesce(sum(greatest(kept - before, 0)), 0)::bigint AS added,
    coalesce(sum(least(kept, before)) FILTER (WHERE differs), 0)::bigint AS changed,
    coalesce(sum(kept) FILTER (WHERE NOT differs), 0)::bigint AS unchanged,
    coalesce(sum(greatest(before - kept, 0)), 0)::bigint AS removed
FROM compared, coalesce(cardinality(ids), 0) AS before
