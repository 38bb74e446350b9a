-- The months of one stretch of the groups, those that buy most first. The name '' is the group of
-- the items that have none. Names are looked up only for that stretch, since there may be thousands.
WITH months AS NOT MATERIALIZED (
    SELECT *, coalesce(supplier_id, location_id, 0) AS id, coalesce(category, '') COLLATE "C" AS label
    FROM planner.plan_months WHERE run_id = %(run_id)s AND grouped_by = %(by)s
),
chosen AS MATERIALIZED (
    SELECT id, label, count(*) OVER () AS group_count,
        row_number() OVER (ORDER BY round(sum(purchases)) DESC, round(sum(sales)) DESC, id, label) AS place
    FROM months
    WHERE %(only)s::text IS NULL OR category = %(only)s
        OR supplier_id = (SELECT id FROM planner.suppliers WHERE supplier = %(only)s)
        OR location_id = (SELECT id FROM planner.locations WHERE location = %(only)s)
        OR %(only)s = '' AND id = 0 AND label = ''
    GROUP BY id, label ORDER BY place OFFSET %(skip)s LIMIT %(most)s
)
SELECT coalesce(
        (SELECT supplier FROM planner.suppliers WHERE suppliers.id = supplier_id),
        (SELECT location FROM planner.locations WHERE locations.id = location_id), category
    ) AS name,
    group_count, month, purchases, payments, sales, cost_of_sales, stock_value, order_lines,
    lines_without_cost, items_without_price
FROM months JOIN chosen USING (id, label)
ORDER BY place, month
