-- The lines that are still to ship on a day. An order's sales come off its earliest lines first, but
-- for those that its file had allowed for. The view customer_orders does the same sum.
WITH lines AS MATERIALIZED (
    SELECT * FROM planner.promised_lines
    WHERE item_id = ANY (%(item_ids)s::integer[]) AND (NOT is_a_sale OR due_date >= %(as_of)s)
),
orders AS (
    SELECT item_id, key, max(shipped_before) AS shipped_before, max(stated_on) AS stated_on
    FROM lines WHERE key <> '' AND NOT is_a_sale GROUP BY item_id, key
),
sold AS (
    SELECT promised.item_id, sold.*
    FROM (SELECT DISTINCT item_id FROM orders) AS promised, LATERAL (
        SELECT planner.code_key(order_number) AS key, day, quantity - unshipped AS shipped FROM planner.sales_lines
        WHERE item_id = promised.item_id AND day < %(as_of)s AND quantity > unshipped OFFSET 0
    ) AS sold
),
since AS (
    SELECT item_id, key,
        sum(shipped) - greatest(shipped_before, sum(shipped) FILTER (WHERE day < stated_on)) AS shipped
    FROM orders JOIN sold USING (item_id, key) GROUP BY item_id, key, shipped_before
),
still_open AS (
    SELECT item_id, order_number, due_date, CASE WHEN is_a_sale THEN quantity ELSE least(quantity, round((
        sum(quantity) FILTER (WHERE NOT is_a_sale) OVER (PARTITION BY item_id, key ORDER BY due_date, id)
            - greatest(shipped, 0)
    )::numeric, 9)::double precision) END AS quantity
    FROM lines LEFT JOIN since USING (item_id, key)
)
SELECT item_id, order_number, due_date, quantity FROM still_open WHERE quantity > 0
