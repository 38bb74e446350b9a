-- The order lines as they stood on the run's date.
SELECT item_id, hashtextextended(planner.code_key(po), 0) AS po, supplier_id, order_date, due_date,
    CASE WHEN receipt_date <= %(as_of)s THEN receipt_date END AS receipt_date, quantity
FROM planner.lead_time_receipts
WHERE item_id BETWEEN %(first)s AND %(last)s AND order_date <= %(as_of)s
    AND (closed_at IS NULL OR receipt_date IS NOT NULL)
