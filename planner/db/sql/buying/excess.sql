SELECT sku, name, location, supplier, on_hand, days_of_cover, excess_quantity, excess_value,
    excess_on_order, dead, inactive, expiring_quantity, expiring_value, expires_on
FROM planner.excess
WHERE (%(supplier)s::text IS NULL OR supplier = %(supplier)s)
    AND (%(location)s::text IS NULL OR location = %(location)s)
ORDER BY coalesce(excess_value + expiring_value, excess_value, expiring_value) DESC NULLS LAST,
    excess_on_order * unit_cost DESC NULLS LAST, excess_quantity + expiring_quantity DESC,
    sku COLLATE "C", location COLLATE "C"
