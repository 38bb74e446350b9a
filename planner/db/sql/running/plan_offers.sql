-- The offers that are valid on a day. Of two for the same minimum, the one that began later holds.
SELECT DISTINCT ON (items.id, supplier_id, coalesce(min_order_quantity, 0))
    items.id AS item_id, supplier_id, supplier_sku, price, currency, rate, lead_time_days, pack_size,
    min_order_quantity, true AS is_quoted, false AS is_taken
FROM planner.items JOIN planner.offer_prices AS offers USING (sku_id)
WHERE EXISTS (SELECT FROM planner.offers) AND items.id = ANY (block.item_ids)
    AND coalesce(valid_from <= %(as_of)s, true) AND coalesce(valid_to >= %(as_of)s, true)
ORDER BY items.id, supplier_id, coalesce(min_order_quantity, 0), coalesce(price, 0) = 0,
    valid_from DESC NULLS LAST, valid_to, price * rate, offers.id
