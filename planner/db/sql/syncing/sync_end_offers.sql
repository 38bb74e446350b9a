-- All of a supplier's prices for a SKU, once the source has none.
DELETE FROM planner.offers WHERE (sku_id, supplier_id) IN (SELECT sku_id, other_id FROM pg_temp.gone)
