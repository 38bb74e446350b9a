-- What is still to buy or send, with what the current plan knows of each item. The suppliers that take an
-- order today come first. Then come the lines to check, then the most urgent, and top-ups last.
SELECT item_id, suppliers.supplier, sku, name, locations.location, line.order_quantity, line.on_hand,
    coalesce(revised.reserved, plan.reserved) AS reserved,
    line.inventory_position, line.reorder_point, line.stockout_date, plan.warnings,
    CASE WHEN revised_at IS NULL THEN plan.linked_position ELSE revised.linked_position END AS linked_position,
    coalesce(revised.downstream_position, plan.downstream_position) AS downstream_position,
    line.state, alert_id, kind AS action, plan.pack_size, purchase_unit, order_on,
    line.supplier_id, plan.unit_cost, offer_chosen, NULL::text AS supplier_sku,
    offer_chosen IS NOT NULL AND line.order_quantity <> plan.order_quantity AS has_changed,
    faster.supplier AS faster_supplier, faster_extra_cost AS extra_cost, faster_quantity,
    source.location AS from_location, spare_elsewhere, check_reason IS NOT NULL AS to_check,
    coalesce(expiring_quantity, 0) - coalesce(expiring_later, 0) AS expiring, promised
FROM planner.to_do AS line
JOIN planner.item_plans AS plan USING (item_id)
LEFT JOIN planner.revised_plans AS revised USING (item_id)
JOIN planner.items ON items.id = item_id
JOIN planner.skus ON skus.id = items.sku_id
JOIN planner.locations ON locations.id = items.location_id
LEFT JOIN planner.locations AS source ON source.id = plan.from_location_id
LEFT JOIN planner.suppliers ON suppliers.id = line.supplier_id
LEFT JOIN planner.suppliers AS faster ON faster.id = faster_supplier_id
WHERE plan.run_id = %(run_id)s AND kind = ANY (%(kinds)s)
    AND (%(supplier)s::text IS NULL OR coalesce(suppliers.supplier, '') = %(supplier)s
        OR %(or_faster)s AND faster.supplier = %(supplier)s)
    AND (%(location)s::text IS NULL OR locations.location = %(location)s)
    AND (%(from_location)s::text IS NULL OR source.location = %(from_location)s)
ORDER BY coalesce(order_on, %(as_of)s), check_reason IS NULL, alert_id IS NULL, line.stockout_date,
    line.days_of_cover, sku COLLATE "C", locations.location COLLATE "C"
