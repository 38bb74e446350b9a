SELECT supplier, min_order_value, own.currency, rate
FROM planner.supplier_terms
JOIN planner.supplier_currencies AS own USING (supplier_id)
JOIN planner.suppliers ON suppliers.id = supplier_id
WHERE min_order_value > 0
