-- The order lines as they stood on a day. A return with no receipt date left when it was made.
SELECT item_id, hashtextextended(planner.code_key(po), 0) AS po, supplier_id, order_date, due_date,
    CASE WHEN moved <= %(orders_until)s THEN moved END AS receipt_date, quantity, from_alert, counted_before,
    CASE WHEN from_location_id IS NOT NULL THEN (
        SELECT source.id FROM planner.items JOIN planner.items AS source USING (sku_id)
        WHERE items.id = item_id AND source.location_id = from_location_id
    ) END AS from_item_id,
    -- A buyer acts on a plan, so what they record or ship on the day of a count follows that count.
    CASE WHEN from_location_id IS NULL THEN NULL
    WHEN shipped AND coalesce(ship_date <= %(orders_until)s, true) THEN
        coalesce(ship_date + (changed_by IS NOT NULL)::integer, order_date + from_alert::integer)
    WHEN moved <= %(orders_until)s THEN moved + (changed_by IS NOT NULL)::integer END AS left_on,
    CASE WHEN moved IS NULL OR moved > %(orders_until)s THEN (
        SELECT orders.id::bigint << 32 FROM planner.purchase_orders AS orders
        WHERE key = planner.code_key(line.po) AND orders.from_location_id IS NOT DISTINCT FROM line.from_location_id
            AND (line.from_location_id IS NOT NULL OR orders.supplier_id IS NOT DISTINCT FROM line.supplier_id)
    ) | item_id END AS line,
    CASE WHEN from_location_id IS NULL AND EXISTS (SELECT FROM planner.line_terms) THEN (
        SELECT terms.unit_cost * CASE
            WHEN orders.currency IS NULL OR orders.currency = (SELECT planner.own_currency()) THEN 1
            ELSE (SELECT rate FROM planner.rates WHERE currency = orders.currency) END
        FROM planner.purchase_orders AS orders JOIN planner.line_terms AS terms ON terms.order_id = orders.id
        WHERE key = planner.code_key(line.po) AND orders.supplier_id IS NOT DISTINCT FROM line.supplier_id
            AND orders.from_location_id IS NULL AND terms.item_id = line.item_id
    ) END AS agreed_cost
FROM planner.lead_time_receipts AS line
CROSS JOIN LATERAL (
    SELECT coalesce(receipt_date, CASE WHEN quantity < 0 THEN order_date END) AS moved
) AS goods
WHERE item_id = ANY (block.item_ids) AND order_date <= %(orders_until)s
    AND (closed_at IS NULL OR receipt_date IS NOT NULL)
