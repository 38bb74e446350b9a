INSERT INTO planner.line_terms (order_id, item_id, unit_cost, recorded_at)
SELECT order_id, item_id, price, NULL FROM planner.priced_lines
WHERE order_id = %(order_id)s AND NOT has_terms AND price IS NOT NULL
