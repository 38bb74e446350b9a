-- What an index gives in one step of the sales and the stock of a block of items.
SELECT id AS item_id, is_packed, first_demand, last_demand,
    last_demand IS NOT NULL OR counted.day IS NOT NULL
        OR (SELECT planner.has_records(item) FROM planner.items AS item WHERE id = items.id) AS recorded,
    (
        SELECT day FROM planner.stock_figures
        WHERE item_id = items.id AND day <= least(first_demand, %(as_of)s) AND on_hand > 0
        ORDER BY day LIMIT 1
    ) AS first_stocked,
    counted.day AS counted_on, counted.on_hand AS counted, counted.incoming,
    -- A customer order that has shipped since the count is no longer reserved.
    CASE WHEN counted.reserved > 0 AND EXISTS (SELECT FROM planner.promised_lines) THEN greatest(0, counted.reserved - (
        SELECT coalesce(sum(quantity - unshipped), 0)
        FROM (SELECT planner.shipping_items(items.id) OFFSET 0) AS near (ids) JOIN planner.sales_lines ON item_id = ANY (ids)
        WHERE day > counted.day AND day < %(as_of)s AND quantity > unshipped AND planner.code_key(order_number) IN (
            SELECT key FROM planner.promised_lines WHERE item_id = ANY (ids) AND key <> ''
        )
    )) ELSE counted.reserved END AS reserved
FROM (
    SELECT id, packed.item_id IS NOT NULL AS is_packed,
        CASE WHEN packed.last_day < until THEN packed.first_day ELSE (
            SELECT min(day) FROM planner.demand_observations WHERE item_id = items.id AND day < until
        ) END AS first_demand,
        CASE WHEN packed.last_day < until THEN packed.last_day ELSE (
            SELECT max(day) FROM planner.demand_observations WHERE item_id = items.id AND day < until
        ) END AS last_demand
    FROM (
        -- A period counts once it has ended.
        SELECT id, CASE demand_period WHEN 'day' THEN %(as_of)s WHEN 'week' THEN %(as_of)s - 6 ELSE %(month)s END AS until
        FROM planner.items WHERE id = ANY (block.item_ids)
    ) AS items
    FULL JOIN (  -- for the reason in plan_items.sql
        SELECT * FROM planner.packed_items
        WHERE item_id = ANY (block.item_ids) AND watch = (SELECT planner.demand_watch()) AND NOT (
            EXISTS (SELECT FROM planner.changed_demand)  -- looked up only once
            AND EXISTS (SELECT FROM planner.changed_demand WHERE item_id = packed_items.item_id OFFSET 0)
        )
    ) AS packed ON packed.item_id = items.id
    OFFSET 0
) AS items
LEFT JOIN LATERAL (
    SELECT day, on_hand, reserved, incoming FROM planner.stock_figures
    WHERE item_id = items.id AND day <= %(as_of)s ORDER BY day DESC LIMIT 1
) AS counted ON true
