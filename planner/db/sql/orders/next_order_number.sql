-- A number that no order has, whether it was recorded here or imported.
SELECT %(letter)s::text || '-' || coalesce(max(substr(po, 3)::bigint) + 1, 1001)
FROM planner.purchase_orders
WHERE key ~ ('^' || lower(%(letter)s::text COLLATE "C") || '-[0-9]{1,15}$')
