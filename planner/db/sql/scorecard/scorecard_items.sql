SELECT month, item_id, forecast_on, planner_forecast, own_forecast, service_level, has_stock::integer AS has_stock,
    unit_cost, unit_price, by_fill_rate, expects_sales, passes_on, abc_class, category, supplier
FROM planner.scorecard_items WHERE month >= %(since)s
