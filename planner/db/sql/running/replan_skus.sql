-- The SKUs that some suppliers sell, or have sold on an order, since a closure changes what those took.
SELECT id FROM planner.skus WHERE supplier_id = ANY (%(supplier_ids)s::integer[])
UNION
SELECT sku_id FROM planner.offer_prices WHERE supplier_id = ANY (%(supplier_ids)s::integer[])
UNION
SELECT sku_id FROM planner.items WHERE id = ANY (ARRAY(
    SELECT DISTINCT item_id FROM planner.lead_time_receipts WHERE supplier_id = ANY (%(supplier_ids)s::integer[])
))
