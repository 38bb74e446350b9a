-- One page of all orders: the late ones, then the other open ones, each by supplier, then the rest, newest first.
WITH chosen AS NOT MATERIALIZED (
    SELECT * FROM planner.purchase_orders
    WHERE (%(supplier)s::text IS NULL OR supplier_id = (SELECT id FROM planner.suppliers WHERE supplier = %(supplier)s))
        AND (%(search)s::text = '' OR strpos(key, planner.code_key(%(search)s)) > 0)
),
open AS MATERIALIZED (
    SELECT order_id AS id, min(expected_date) AS due_date FROM planner.order_parts WHERE state = 'open' GROUP BY 1
),
ended AS (
    -- SQL may have deleted all the lines of an order. That is looked up only for as many as the page needs.
    SELECT id, ordered_on FROM (
        SELECT id, ordered_on FROM chosen WHERE NOT %(only_open)s ORDER BY ordered_on DESC, id DESC OFFSET 0
    ) AS newest
    WHERE id NOT IN (SELECT id FROM open)
        AND EXISTS (SELECT FROM planner.order_parts WHERE order_id = newest.id OFFSET 0)
    LIMIT %(skip)s::bigint + %(most)s
)
SELECT id FROM (
    SELECT chosen.id, CASE WHEN due_date < current_date THEN 1 ELSE 2 END AS rank,
        coalesce(suppliers.key, locations.key) AS source, due_date, ordered_on
    FROM open JOIN chosen USING (id)
    LEFT JOIN planner.suppliers ON suppliers.id = supplier_id
    LEFT JOIN planner.locations ON locations.id = from_location_id
    UNION ALL
    SELECT id, 3, NULL, NULL, ordered_on FROM ended
) AS ranked
ORDER BY rank, source, due_date, ordered_on DESC, id DESC
OFFSET %(skip)s LIMIT %(most)s
