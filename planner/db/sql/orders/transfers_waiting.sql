-- The transfers that have yet to leave one item's location.
SELECT po, location, sum(quantity) AS quantity
FROM planner.items AS source
JOIN planner.items USING (sku_id)
JOIN planner.locations ON locations.id = items.location_id
JOIN planner.lead_time_receipts AS line ON item_id = items.id AND from_location_id = source.location_id
WHERE source.id = %(item_id)s AND NOT shipped AND receipt_date IS NULL AND closed_at IS NULL
GROUP BY po, location ORDER BY po, location
