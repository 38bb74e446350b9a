SELECT round(days)::integer AS days, count(*) AS orders
FROM planner.supplier_orders
WHERE supplier_id = %(supplier_id)s AND days IS NOT NULL
GROUP BY 1
ORDER BY 1
