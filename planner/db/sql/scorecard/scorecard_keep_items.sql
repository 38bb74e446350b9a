-- Keep what a plan says of the items that its month does not have yet. With `refresh`, also bring
-- the others' costs and groups up to date, and give a forecast to those that had none.
WITH planned AS (
    SELECT item_id, supplier_id, abc_class, role, on_hand, coalesce(entry_cost, unit_cost) AS unit_cost,
        CASE WHEN method = ANY (%(with_a_level)s) THEN service_level END AS service_level,
        method = 'calibrated'
            AND coalesce(settings -> 'service_measure' ->> 0 IN ('fill_rate', 'pooled_fill_rate'), false)
            AS by_fill_rate,
        demand_days > 0 AS has_history, avg_daily_demand > 0 OR order_up_to > 0 AS is_wanted
    FROM planner.item_plans AS plan
    WHERE run_id = %(run_id)s AND (%(refresh)s OR NOT EXISTS (
        SELECT FROM planner.scorecard_items WHERE month = %(month)s AND item_id = plan.item_id
    ))
    UNION ALL
    SELECT item_id, supplier_id, NULL, role, on_hand, unit_cost, NULL, false, false, false
    FROM planner.inactive_stock AS held
    WHERE run_id = %(run_id)s
        AND NOT EXISTS (SELECT FROM planner.item_plans WHERE run_id = %(run_id)s AND item_id = held.item_id)
        AND (%(refresh)s OR NOT EXISTS (
            SELECT FROM planner.scorecard_items WHERE month = %(month)s AND item_id = held.item_id
        ))
),
bought AS (  -- a shop has the supplier of its hub
    SELECT sku_id, min(plan.supplier_id) AS supplier_id
    FROM planner.item_plans AS plan JOIN planner.items ON items.id = plan.item_id
    WHERE run_id = %(run_id)s AND plan.supplier_id IS NOT NULL AND EXISTS (SELECT FROM planner.supply_routes)
    GROUP BY sku_id
)
INSERT INTO planner.scorecard_items AS kept (
    month, item_id, forecast_on, planner_forecast, own_forecast, service_level, by_fill_rate, expects_sales,
    passes_on, has_stock, unit_cost, unit_price, abc_class, category, supplier
)
SELECT %(month)s, planned.item_id, %(as_of)s,
    -- With nothing to go by, a forecast of nothing is none.
    CASE WHEN has_history OR planner_forecast > 0 OR own_forecast IS NOT NULL THEN planner_forecast END,
    own_forecast, service_level, by_fill_rate,
    coalesce(own_forecast > 0 OR is_wanted AND planner_forecast > 0, false),
    role IS NOT NULL, on_hand > 0, planned.unit_cost, unit_price, abc_class, category, supplier
FROM planned
JOIN planner.items ON items.id = planned.item_id
JOIN planner.skus ON skus.id = items.sku_id
LEFT JOIN bought USING (sku_id)
LEFT JOIN planner.suppliers ON suppliers.id = coalesce(planned.supplier_id, bought.supplier_id, skus.supplier_id)
LEFT JOIN planner.plan_projections AS ahead ON ahead.run_id = %(run_id)s AND ahead.item_id = planned.item_id
ON CONFLICT (month, item_id) DO UPDATE SET
    forecast_on = CASE WHEN kept.planner_forecast IS NULL AND excluded.planner_forecast IS NOT NULL
        THEN excluded.forecast_on ELSE kept.forecast_on END,
    planner_forecast = coalesce(kept.planner_forecast, excluded.planner_forecast),
    own_forecast = CASE WHEN kept.planner_forecast IS NULL THEN excluded.own_forecast ELSE kept.own_forecast END,
    expects_sales = CASE WHEN kept.planner_forecast IS NULL THEN excluded.expects_sales ELSE kept.expects_sales END,
    service_level = coalesce(kept.service_level, excluded.service_level),
    by_fill_rate = CASE WHEN kept.service_level IS NULL THEN excluded.by_fill_rate ELSE kept.by_fill_rate END,
    passes_on = excluded.passes_on, has_stock = greatest(kept.has_stock, excluded.has_stock),
    unit_cost = excluded.unit_cost, unit_price = excluded.unit_price,
    abc_class = coalesce(excluded.abc_class, kept.abc_class), category = excluded.category, supplier = excluded.supplier
WHERE kept.planner_forecast IS NULL AND excluded.planner_forecast IS NOT NULL
    OR kept.service_level IS NULL AND excluded.service_level IS NOT NULL
    OR (kept.passes_on, kept.has_stock, kept.unit_cost, kept.unit_price, kept.abc_class, kept.category, kept.supplier)
    IS DISTINCT FROM (
        excluded.passes_on, greatest(kept.has_stock, excluded.has_stock), excluded.unit_cost, excluded.unit_price,
        excluded.abc_class, excluded.category, excluded.supplier
    )
