SELECT item_id, sku, location, name FROM planner.item_codes
