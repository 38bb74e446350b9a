-- Every stored policy, with its scope in the form in which codes are compared.
SELECT skus.key AS sku_key, locations.key AS location_key, suppliers.key AS supplier_key,
    planner.code_key(abc) AS abc_key, policy_settings.*
FROM planner.policy_settings
LEFT JOIN planner.skus ON skus.id = policy_settings.sku_id
LEFT JOIN planner.locations ON locations.id = policy_settings.location_id
LEFT JOIN planner.suppliers ON suppliers.id = policy_settings.supplier_id
