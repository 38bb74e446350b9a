-- Suppliers by name, with how their received orders went.
-- MATERIALIZED, or the planner may work each summary out afresh for every supplier.
WITH listed AS (
    SELECT id, supplier, key, count(*) OVER () AS total FROM planner.suppliers
    WHERE strpos(key, planner.code_key(%(search)s)) > 0 AND supplier = coalesce(%(only)s, supplier)
    ORDER BY key OFFSET %(skip)s LIMIT %(most)s
), supplied AS MATERIALIZED (
    SELECT supplier_id AS id, count(*) AS skus, avg(lead_time_days) AS quoted_days
    FROM planner.skus WHERE active GROUP BY 1
), delivered AS MATERIALIZED (
    SELECT * FROM planner.supplier_lead_times WHERE supplier = ANY (ARRAY(SELECT supplier FROM listed))
), served AS MATERIALIZED (
    SELECT * FROM planner.supplier_service
    WHERE (%(only)s::text IS NULL OR supplier = %(only)s) AND supplier = ANY (ARRAY(SELECT supplier FROM listed))
)
SELECT id, supplier, total, coalesce(skus, 0) AS skus, coalesce(orders, 0) AS orders,
    coalesce(quoted_lead_time_days, supplied.quoted_days) AS quoted_days,
    avg_lead_time_days, std_lead_time_days, on_time_rate, in_full_rate, on_time_in_full_rate,
    max_lead_time_days AS longest,
    spread_days[1] AS shortest, spread_days[2] AS low, spread_days[3] AS median, spread_days[4] AS high
FROM listed
LEFT JOIN supplied USING (id)
LEFT JOIN delivered USING (supplier)
LEFT JOIN served USING (supplier)
ORDER BY key
