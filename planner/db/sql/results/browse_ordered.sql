-- The items for which a buyer has recorded an order that the plan does not know of yet.
SELECT DISTINCT sku, location FROM planner.just_ordered JOIN planner.item_codes USING (item_id)
