-- Those that put most at risk come first. The value is of what is not needed, in the company's currency.
SELECT advised.*, CASE WHEN units_at_risk IS NULL THEN round((quantity * (
    SELECT unit_cost FROM planner.priced_lines
    WHERE order_id = advised.order_id AND item_id = advised.item_id
))::numeric, 2)::double precision END AS value
FROM planner.order_advice AS advised
WHERE (%(supplier)s::text IS NULL OR supplier = %(supplier)s)
    AND (%(location)s::text IS NULL OR location = %(location)s)
ORDER BY sales_at_risk DESC NULLS LAST, units_at_risk DESC NULLS LAST, due_date, sku COLLATE "C", location COLLATE "C"
