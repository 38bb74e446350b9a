-- Those of some kits that are inactive.
SELECT sku FROM planner.skus WHERE id = ANY (%(kit_ids)s::integer[]) AND NOT active ORDER BY key
