-- Every supplier, with how its received orders went. This reads all order lines.
-- MATERIALIZED, or the planner may work each summary out afresh for every supplier.
WITH supplied AS MATERIALIZED (
    SELECT supplier_id AS id, count(*) AS skus, avg(lead_time_days) AS quoted_days
    FROM planner.skus WHERE active GROUP BY 1
), delivered AS MATERIALIZED (
    TABLE planner.supplier_lead_times
), served AS MATERIALIZED (
    TABLE planner.supplier_service
)
SELECT supplier, coalesce(skus, 0) AS skus, coalesce(orders, 0) AS orders,
    coalesce(quoted_lead_time_days, supplied.quoted_days) AS quoted_days,
    avg_lead_time_days, std_lead_time_days, on_time_rate, in_full_rate, on_time_in_full_rate,
    max_lead_time_days AS longest,
    spread_days[1] AS shortest, spread_days[2] AS low, spread_days[3] AS median, spread_days[4] AS high
FROM planner.suppliers
LEFT JOIN supplied USING (id)
LEFT JOIN delivered USING (supplier)
LEFT JOIN served USING (supplier)
