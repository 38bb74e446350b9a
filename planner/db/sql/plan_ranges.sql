-- The first and the last id of every so many items.
SELECT min(id) AS first, max(id) AS last
FROM (SELECT id, (row_number() OVER (ORDER BY id) - 1) / %(size)s AS chunk FROM planner.items) AS numbered
GROUP BY chunk ORDER BY chunk
