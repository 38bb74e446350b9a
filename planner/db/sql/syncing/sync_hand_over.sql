-- The open lines of an order become the source's.
INSERT INTO planner.source_rows (source_id, kind, sku_id, other_id, po_key)
SELECT DISTINCT %(source_id)s::integer, 'orders', sku_id, location_id, ltrim(planner.code_key(po), '''')
FROM planner.order_parts JOIN planner.items ON items.id = item_id
WHERE order_id = %(order_id)s AND state = 'open'
ON CONFLICT (source_id, kind, sku_id, other_id, po_key) DO UPDATE SET came_in = NULL, gone_in = NULL
