SELECT DISTINCT item_id FROM planner.lead_time_receipts
WHERE order_date >= %(since)s AND quantity > 0 AND from_location_id IS NULL
