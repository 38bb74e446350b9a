-- The events that touch an item, from a day on.
SELECT events.name, events.start_date, events.end_date, events.factor, events.category,
    CASE WHEN events.sku_id IS NOT NULL THEN skus.sku END AS sku,
    CASE WHEN events.location_id IS NOT NULL THEN locations.location END AS location
FROM planner.items
JOIN planner.skus ON skus.id = items.sku_id
JOIN planner.locations ON locations.id = items.location_id
JOIN planner.events ON (events.sku_id IS NULL OR events.sku_id = skus.id)
    AND (events.category_key IS NULL OR events.category_key = skus.category_key)
    AND (events.location_id IS NULL OR events.location_id = locations.id)
WHERE items.id = %(item_id)s AND events.end_date >= %(since)s
ORDER BY events.start_date, events.key
