CREATE VIEW planner.excess AS
SELECT sku, name, location, supplier, unit_cost, on_hand, days_of_cover, excess_quantity, excess_value,
    excess_on_order, avg_daily_demand = 0 AND days_of_cover IS NULL AS dead, inactive
FROM (
    SELECT run_id, item_id, supplier_id, unit_cost, on_hand, avg_daily_demand, days_of_cover,
        excess_quantity, excess_value, excess_on_order, false AS inactive
    FROM planner.item_plans
    UNION ALL
    SELECT run_id, item_id, supplier_id, unit_cost, on_hand, avg_daily_demand, days_of_cover,
        excess_quantity, excess_value, excess_on_order, true
    FROM planner.inactive_stock
) AS held
JOIN planner.item_codes USING (item_id)
LEFT JOIN planner.suppliers ON suppliers.id = supplier_id
WHERE run_id = (SELECT max(id) FROM planner.run_log WHERE in_history)
    AND (excess_quantity > 0 OR excess_on_order > 0);

COMMENT ON VIEW planner.excess IS 'Each item with more in stock or on order than it needs, at the current plan''s run. Unlike the plan, it includes inactive SKUs.';
COMMENT ON COLUMN planner.excess.sku IS 'The SKU''s code, as first spelled.';
COMMENT ON COLUMN planner.excess.name IS 'The SKU''s name.';
COMMENT ON COLUMN planner.excess.location IS 'The location''s code, as first spelled.';
COMMENT ON COLUMN planner.excess.supplier IS 'The supplier that it is bought from.';
COMMENT ON COLUMN planner.excess.unit_cost IS 'The cost of one unit.';
COMMENT ON COLUMN planner.excess.on_hand IS 'Stock, in units. NULL for an inactive SKU with no stock figure.';
COMMENT ON COLUMN planner.excess.days_of_cover IS 'How long that stock lasts, in days. NULL if it never runs out.';
COMMENT ON COLUMN planner.excess.excess_quantity IS 'Free stock beyond what the item may keep, in units. An inactive SKU may keep none.';
COMMENT ON COLUMN planner.excess.excess_value IS 'That stock at unit cost. NULL with no cost.';
COMMENT ON COLUMN planner.excess.excess_on_order IS 'The part of its open orders that would be excess too, in units.';
COMMENT ON COLUMN planner.excess.dead IS 'Whether it sold nothing in its window, and is not expected to.';
COMMENT ON COLUMN planner.excess.inactive IS 'Whether the SKU is inactive, and so has no row in the plan.';
