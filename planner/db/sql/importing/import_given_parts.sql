-- The staged parts, each with the number and the source that it is to be stored under.
CREATE TEMPORARY TABLE given ON COMMIT DROP AS
WITH stored AS (
    SELECT item_id, ltrim(planner.code_key(po), '''') AS po_key, quantity < 0 AS is_return, min(po) AS po,
        -- A line that names no supplier keeps the one it was given when first stored.
        CASE WHEN min(coalesce(supplier_id, 0)) = max(supplier_id) THEN max(supplier_id) END AS supplier_id,
        max(from_location_id) AS from_location_id  -- and a transfer stays one
    FROM (
        SELECT item_id, po, quantity, supplier_id, from_location_id FROM planner.lead_time_receipts
        UNION ALL
        SELECT item_id, po, quantity, supplier_id, from_location_id FROM planner.settled_parts
    ) AS parts
    WHERE item_id IN (SELECT item_id FROM pg_temp.lines)
    GROUP BY 1, 2, 3
)
SELECT line, item_id, po_key, is_return, order_date, due_date, receipt_date, quantity, settled_as,
    coalesce(stored.po, first_value(named.po) OVER (PARTITION BY po_key ORDER BY line)) AS po,
    coalesce(named.supplier_id, stored.supplier_id, skus.supplier_id) AS supplier_id, source AS from_location_id,
    shipped OR source IS NULL AS shipped, CASE WHEN shipped AND source IS NOT NULL THEN shipped_date END AS ship_date
FROM pg_temp.lines AS named
LEFT JOIN stored USING (item_id, po_key, is_return)
JOIN planner.items ON items.id = item_id
JOIN planner.skus ON skus.id = items.sku_id
CROSS JOIN coalesce(named.from_location_id, CASE WHEN named.supplier_id IS NULL THEN stored.from_location_id END) AS source;

ANALYZE pg_temp.given
