-- The pack of each staged SKU from its line's supplier. With no supplier, its offers must agree.
SELECT purchase_unit,
    CASE WHEN offered.least IS NULL THEN skus.pack_size WHEN offered.least = offered.most THEN offered.least
    END AS pack_size
FROM pg_temp.packed
LEFT JOIN planner.skus ON skus.id = packed.sku_id
CROSS JOIN LATERAL (
    SELECT min(pack_size) AS least, max(pack_size) AS most FROM planner.offers
    WHERE sku_id = skus.id
        AND supplier_id = coalesce(packed.supplier_id, skus.supplier_id, supplier_id)
) AS offered
ORDER BY place
