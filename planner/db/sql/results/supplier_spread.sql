SELECT round(days)::integer AS days, count(*) AS orders
FROM planner.supplier_orders
WHERE supplier_id = (SELECT id FROM planner.suppliers WHERE supplier = %(supplier)s) AND days IS NOT NULL
GROUP BY 1
ORDER BY 1
