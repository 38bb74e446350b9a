-- Put recorded lines at the locations where a file has them.
WITH moving AS (
    UPDATE planner.lead_time_receipts AS line SET item_id = moved.item_id FROM pg_temp.moved
    WHERE line.item_id = host_id AND ltrim(planner.code_key(po), '''') = po_key AND from_alert
),
settled AS (
    UPDATE planner.settled_parts AS line SET item_id = moved.item_id FROM pg_temp.moved
    WHERE line.item_id = host_id AND ltrim(planner.code_key(po), '''') = po_key
)
INSERT INTO planner.line_terms (order_id, item_id, unit_cost, pack_size, purchase_unit, supplier_sku, recorded_at)
SELECT order_id, named.item_id, unit_cost, pack_size, purchase_unit, supplier_sku, recorded_at
FROM pg_temp.at_guests AS named
JOIN planner.line_terms AS terms ON terms.item_id = host_id
JOIN planner.purchase_orders AS orders ON orders.id = order_id AND ltrim(key, '''') = po_key
ON CONFLICT DO NOTHING
