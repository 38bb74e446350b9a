SELECT location_id AS start_id, supplied_from_id AS end_id,
    shop.location || ' is supplied from ' || source.location AS words
FROM planner.supply_routes
JOIN planner.locations AS shop ON shop.id = location_id
JOIN planner.locations AS source ON source.id = supplied_from_id
