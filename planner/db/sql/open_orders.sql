SELECT item_id, po, order_date, due_date, quantity
FROM planner.lead_time_receipts
WHERE item_id = ANY (%(item_ids)s::integer[]) AND closed_at IS NULL AND receipt_date IS NULL
ORDER BY coalesce(due_date, order_date), id
