-- A customer's order that the source no longer has is shipped or cancelled.
DELETE FROM planner.promised_lines AS stored
USING pg_temp.gone JOIN planner.items ON (items.sku_id, location_id) = (gone.sku_id, other_id)
WHERE stored.item_id = items.id AND ltrim(stored.key, '''') = po_key AND source = ''
