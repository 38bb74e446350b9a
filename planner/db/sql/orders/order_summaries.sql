-- One row for each of some orders. The value of what is open is in the company's currency.
SELECT orders.id, po, supplier, location AS from_location,
    CASE WHEN recorded_by IS NULL THEN coalesce(first_date, ordered_on) ELSE ordered_on END AS ordered_on,
    recorded_by, lines, states, due_date, days_late, open_lines, open_value,
    (SELECT max(sent_at) FROM planner.order_mails WHERE order_id = orders.id AND delivered_at IS NOT NULL) AS sent_at
FROM unnest(%(order_ids)s::integer[]) WITH ORDINALITY AS wanted (id, place)
JOIN planner.purchase_orders AS orders USING (id)
LEFT JOIN planner.suppliers ON suppliers.id = supplier_id
LEFT JOIN planner.locations ON locations.id = from_location_id
CROSS JOIN LATERAL (
    SELECT min(order_date) AS first_date, count(*) FILTER (WHERE state <> 'cancelled') AS lines,
        array_agg(DISTINCT state) AS states, count(*) FILTER (WHERE open_quantity > 0) AS open_lines,
        min(due_date) FILTER (WHERE open_quantity > 0) AS due_date,
        max(days_late) FILTER (WHERE open_quantity > 0) AS days_late,
        CASE WHEN bool_and(unit_cost IS NOT NULL) FILTER (WHERE open_quantity > 0)
            THEN sum(round(open_quantity::numeric * unit_cost::numeric, 2)) END AS open_value
    FROM planner.priced_lines WHERE order_id = wanted.id
) AS own
ORDER BY place
