-- The items for which a buyer has recorded an order that the plan does not know of yet.
SELECT DISTINCT sku, location
FROM planner.alert_changes
JOIN planner.alerts ON alerts.id = alert_changes.alert_id
JOIN planner.item_codes USING (item_id)
WHERE change = 'ordered'
    AND changed_at > (SELECT started_at FROM planner.run_log WHERE id = %(run_id)s)
