-- One page of the suppliers whose names hold some text, with how many there are in all.
SELECT supplier, count(*) OVER () AS total FROM planner.suppliers
WHERE strpos(key, planner.code_key(%(search)s)) > 0
ORDER BY key OFFSET %(skip)s LIMIT %(most)s
