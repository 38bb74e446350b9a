-- The lines that are still to ship on a day. An order's sales come off its earliest lines first, but
-- for those that its file had allowed for. The view customer_orders does the same sum.
-- Lines and sales meet in a window: as a join, a wrong estimate would compare each with each.
WITH lines AS MATERIALIZED (
    SELECT * FROM planner.promised_lines
    WHERE item_id = ANY (block.item_ids) AND (NOT is_a_sale OR due_date >= %(as_of)s)
),
promised AS (
    SELECT item_id, jsonb_object_agg(key, stated_on) AS stated
    FROM lines WHERE key <> '' AND NOT is_a_sale GROUP BY item_id
),
together AS (
    SELECT item_id, key, id, order_number, due_date, quantity, is_a_sale, shipped_before, 0 AS sold, 0 AS sold_before
    FROM lines
    UNION ALL
    SELECT item_id, key, NULL, NULL, NULL, 0, false, 0, sold, CASE WHEN day < (stated ->> key)::date THEN sold ELSE 0 END
    FROM promised, LATERAL (
        SELECT planner.code_key(order_number) AS key, day, quantity - unshipped AS sold FROM planner.sales_lines
        WHERE item_id = ANY (planner.shipping_items(promised.item_id))
            AND day < %(as_of)s AND quantity > unshipped OFFSET 0
    ) AS sales
    WHERE stated ? key
),
still_open AS (
    SELECT item_id, order_number, due_date, CASE WHEN is_a_sale THEN quantity ELSE least(quantity, round((
        sum(quantity) FILTER (WHERE NOT is_a_sale) OVER (its_order ORDER BY due_date, id) - greatest(0,
            sum(sold) OVER its_order - greatest(max(shipped_before) OVER its_order, sum(sold_before) OVER its_order)
        )
    )::numeric, 9)::double precision) END AS quantity
    FROM together WINDOW its_order AS (PARTITION BY item_id, key)
)
SELECT item_id, order_number, due_date, quantity FROM still_open WHERE quantity > 0
