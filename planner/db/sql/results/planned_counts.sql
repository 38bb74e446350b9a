-- The stock figure of one day that a plan has for each of some items, or for the item that it is joined to.
SELECT own.id, counted
FROM planner.items AS own JOIN planner.items AS host USING (sku_id)
CROSS JOIN LATERAL (
    SELECT counted FROM planner.item_plans
    WHERE run_id = %(run_id)s AND item_id = host.id AND own.id = ANY (item_id || joined_item_ids)
        AND counted_on = %(day)s
    OFFSET 0
) AS plan
WHERE own.id IN (SELECT unnest(%(item_ids)s::integer[]))
