-- Replace the lines of each po and item that the file names, unless they are the same already.
WITH stored AS (
    SELECT item_id, planner.code_key(po) AS po_key, min(po) AS po, array_agg(id) AS ids,
        -- A line that names no supplier keeps the one it was given when first stored.
        CASE WHEN min(coalesce(supplier_id, 0)) = max(supplier_id) THEN max(supplier_id)
        END AS supplier_id,
        array_agg(
            (supplier_id, order_date, due_date, receipt_date, quantity, closed_at IS NULL)
            ORDER BY supplier_id, order_date, due_date, receipt_date, quantity
        ) AS lines
    FROM planner.lead_time_receipts
    WHERE item_id IN (SELECT item_id FROM pg_temp.lines)
    GROUP BY 1, 2
),
given AS (
    SELECT line, named.item_id, named.po_key, order_date, due_date, receipt_date, quantity,
        coalesce(stored.po, first_value(named.po) OVER (PARTITION BY named.po_key ORDER BY line)) AS po,
        coalesce(named.supplier_id, stored.supplier_id, skus.supplier_id) AS supplier_id
    FROM (SELECT *, planner.code_key(po) AS po_key FROM pg_temp.lines) AS named
    JOIN planner.items ON items.id = named.item_id
    JOIN planner.skus ON skus.id = items.sku_id
    LEFT JOIN stored ON (stored.item_id, stored.po_key) = (named.item_id, named.po_key)
),
compared AS (
    SELECT item_id, po_key, ids, kept, named.lines IS DISTINCT FROM stored.lines AS differs
    FROM (
        SELECT item_id, po_key, count(*) FILTER (WHERE quantity > 0) AS kept,
            array_agg(
                (supplier_id, order_date, due_date, receipt_date, quantity, true)
                ORDER BY supplier_id, order_date, due_date, receipt_date, quantity
            ) FILTER (WHERE quantity > 0) AS lines
        FROM given GROUP BY 1, 2
    ) AS named
    LEFT JOIN stored USING (item_id, po_key)
),
deleted AS (
    DELETE FROM planner.lead_time_receipts
    WHERE id = ANY (ARRAY(SELECT unnest(ids) FROM compared WHERE differs))
),
inserted AS (
    INSERT INTO planner.lead_time_receipts
        (po, item_id, supplier_id, order_date, due_date, receipt_date, quantity)
    SELECT po, item_id, supplier_id, order_date, due_date, receipt_date, quantity
    FROM given JOIN compared USING (item_id, po_key)
    WHERE differs AND quantity > 0
    ORDER BY line
)
SELECT
    coalesce(sum(greatest(kept - before, 0)), 0)::bigint AS added,
    coalesce(sum(least(kept, before)) FILTER (WHERE differs), 0)::bigint AS changed,
    coalesce(sum(kept) FILTER (WHERE NOT differs), 0)::bigint AS unchanged,
    coalesce(sum(greatest(before - kept, 0)), 0)::bigint AS removed
FROM compared, coalesce(cardinality(ids), 0) AS before
