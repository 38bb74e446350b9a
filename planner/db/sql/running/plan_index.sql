SELECT item_id, sku_id, sku, location, supplier, plan.category, abc_class, action, role, on_hand, on_order,
    reorder_point, safety_stock, order_quantity, days_of_cover, stockout_date, counted_on,
    expected_daily_demand, below_reorder_point, warnings IS NOT NULL AS warned, excess_value,
    check_reason IS NOT NULL AS to_check, expiring_quantity > 0 AS expires, expiring_value,
    CASE WHEN on_hand < 0 THEN 0 ELSE on_hand END * coalesce(entry_cost, plan.unit_cost) AS stock_value,
    CASE WHEN role IS NOT NULL THEN 0 ELSE 1 - coalesce(counted_elsewhere, 0) END
        * avg_daily_demand * coalesce(entry_cost, plan.unit_cost) AS daily_cost_of_sales
FROM planner.item_plans AS plan
JOIN planner.items ON items.id = plan.item_id
JOIN planner.skus ON skus.id = items.sku_id
JOIN planner.locations ON locations.id = items.location_id
LEFT JOIN planner.suppliers ON suppliers.id = plan.supplier_id
WHERE run_id = %(run_id)s
