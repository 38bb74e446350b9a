-- Some moving parts by their ids, and all the settled parts of some lines of an order.
WITH moving AS (
    DELETE FROM planner.lead_time_receipts WHERE id IN (SELECT unnest(%(gone)s::bigint[]))
)
DELETE FROM planner.settled_parts
WHERE id IN (
    SELECT id FROM planner.order_parts
    WHERE order_id = %(order_id)s AND is_settled AND item_id IN (SELECT unnest(%(item_ids)s::integer[]))
)
