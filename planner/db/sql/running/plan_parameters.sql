SELECT
    max(history_days) FILTER (WHERE num_nonnulls(sku_id, location_id, category, supplier_id, abc) = 0)
        AS history_days,
    array_agg(DISTINCT history_days) FILTER (WHERE history_days IS NOT NULL) AS all_history_days,
    max(window_days) AS longest_window,
    max(country) AS country,  -- only the global policy can have one
    (SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY nullif(price, 0) * rate) FROM planner.sku_costs)
        AS typical_cost,
    ARRAY(SELECT DISTINCT key FROM planner.events WHERE factor IS NULL ORDER BY key) AS learned_events
FROM planner.policy_settings
