-- The suppliers with a minimum value that sell some SKUs, or that a plan buys them from.
SELECT supplier_id AS id FROM planner.supplier_terms
WHERE min_order_value > 0 AND supplier_id = ANY (ARRAY(
    SELECT supplier_id FROM planner.skus WHERE id = ANY (%(sku_ids)s::integer[])
    UNION
    SELECT supplier_id FROM planner.offer_prices WHERE sku_id = ANY (%(sku_ids)s::integer[])
    UNION
    SELECT supplier_id FROM planner.item_plans
    WHERE run_id = %(run_id)s AND item_id = ANY (ARRAY(SELECT id FROM planner.items WHERE sku_id = ANY (%(sku_ids)s::integer[])))
))
