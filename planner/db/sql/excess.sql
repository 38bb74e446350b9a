SELECT sku, name, location, supplier, on_hand, days_of_cover, excess_quantity, excess_value,
    excess_on_order, dead, inactive
FROM planner.excess
WHERE (%(supplier)s::text IS NULL OR supplier = %(supplier)s)
    AND (%(location)s::text IS NULL OR location = %(location)s)
ORDER BY excess_value DESC NULLS LAST, excess_on_order * unit_cost DESC NULLS LAST, excess_quantity DESC,
    sku COLLATE "C", location COLLATE "C"
