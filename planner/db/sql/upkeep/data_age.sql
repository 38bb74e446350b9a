-- The newest day of demand and of stock. Item by item, since that is the order of both indexes.
SELECT
    max((SELECT max(day) FROM planner.demand_observations WHERE item_id = items.id)) AS demand_until,
    max((SELECT max(day) FROM planner.stock_figures WHERE item_id = items.id)) AS stock_until
FROM planner.items
