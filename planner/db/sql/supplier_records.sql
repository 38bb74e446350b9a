-- Suppliers by name, with how their received orders went.
-- MATERIALIZED, or the planner may work each summary out afresh for every supplier.
WITH listed AS (
    SELECT id, supplier, key, count(*) OVER () AS total FROM planner.suppliers
    WHERE strpos(key, planner.code_key(%(search)s)) > 0 AND supplier = coalesce(%(only)s, supplier)
    ORDER BY key OFFSET %(skip)s LIMIT %(most)s
), received AS MATERIALIZED (
    SELECT supplier_id AS id,
        percentile_disc(ARRAY[0, 0.1, 0.5, 0.9]) WITHIN GROUP (ORDER BY round(days)::integer) AS spread,
        avg(quoted_days) AS quoted_days  -- weighted like the real figure, so that the two compare
    FROM planner.supplier_orders
    WHERE supplier_id = ANY (ARRAY(SELECT id FROM listed)) AND days IS NOT NULL
    GROUP BY 1
), supplied AS MATERIALIZED (
    SELECT supplier_id AS id, count(*) AS skus, avg(lead_time_days) AS quoted_days
    FROM planner.skus WHERE active GROUP BY 1
), delivered AS MATERIALIZED (
    SELECT * FROM planner.supplier_lead_times WHERE supplier = ANY (ARRAY(SELECT supplier FROM listed))
)
SELECT id, supplier, total, coalesce(skus, 0) AS skus, coalesce(receipts, 0) AS receipts,
    coalesce(orders, 0) AS orders,
    coalesce(received.quoted_days, supplied.quoted_days) AS quoted_days,
    avg_lead_time_days, std_lead_time_days, on_time_rate, max_lead_time_days AS longest,
    spread[1] AS shortest, spread[2] AS low, spread[3] AS median, spread[4] AS high
FROM listed
LEFT JOIN received USING (id)
LEFT JOIN supplied USING (id)
LEFT JOIN delivered USING (supplier)
ORDER BY key
