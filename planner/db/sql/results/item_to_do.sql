-- What is to be done about some items. OFFSET makes the plan a look-up by key, whatever the
-- statistics say of a new one.
SELECT line.*, plan.*,
    (SELECT supplier FROM planner.suppliers WHERE id = line.supplier_id) AS supplier
FROM planner.to_do AS line
CROSS JOIN LATERAL (
    SELECT sku, location, name, purchase_unit, plan.pack_size, warnings,
        coalesce(revised.reserved, plan.reserved) AS reserved,
        CASE WHEN revised_at IS NULL THEN plan.linked_position ELSE revised.linked_position END AS linked_position,
        coalesce(revised.downstream_position, plan.downstream_position) AS downstream_position,
        plan.unit_cost, offer_chosen IS NOT NULL AND line.order_quantity <> plan.order_quantity AS has_changed,
        (SELECT supplier FROM planner.suppliers WHERE id = faster_supplier_id) AS faster_supplier,
        faster_extra_cost AS extra_cost, spare_elsewhere, check_reason IS NOT NULL AS to_check,
        coalesce(expiring_quantity, 0) - coalesce(expiring_later, 0) AS expiring, promised,
        (SELECT location FROM planner.locations WHERE id = plan.from_location_id) AS from_location
    FROM planner.item_plans AS plan
    LEFT JOIN planner.revised_plans AS revised USING (item_id)
    JOIN planner.items ON items.id = plan.item_id
    JOIN planner.skus ON skus.id = items.sku_id
    JOIN planner.locations ON locations.id = items.location_id
    WHERE run_id = %(run_id)s AND plan.item_id = line.item_id OFFSET 0
) AS plan
WHERE line.item_id = ANY (%(item_ids)s::integer[])
