-- The last day with a source's sales of some items, but for the days that have a row yet to ship.
SELECT max(day) FROM unnest(%(item_ids)s::integer[]) AS items (id), LATERAL (
    SELECT day FROM planner.demand_observations AS sold
    WHERE item_id = items.id AND source = %(source)s AND day <= %(today)s AND NOT EXISTS (
        SELECT FROM planner.promised_lines
        WHERE item_id = items.id AND due_date = sold.day AND source = %(source)s AND is_a_sale
    )
    ORDER BY day DESC LIMIT 1
) AS latest
