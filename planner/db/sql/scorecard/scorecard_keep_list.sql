-- Keep a plan's buy list, in place of an earlier one of its date. A line of that one stays if it
-- has been ordered, since the order is why the new list lacks it.
WITH earlier AS (
    SELECT line.item_id, line.quantity
    FROM planner.scorecard_lists CROSS JOIN unnest(item_ids, quantities) AS line (item_id, quantity)
    WHERE as_of = %(as_of)s
),
ordered AS (
    SELECT item_id
    FROM planner.lead_time_receipts
    WHERE order_date >= (SELECT made_on FROM planner.scorecard_lists WHERE as_of = %(as_of)s)
        AND EXISTS (SELECT FROM planner.scorecard_lists WHERE as_of = %(as_of)s)
        AND quantity > 0 AND from_location_id IS NULL
),
staying AS (
    SELECT item_id, quantity FROM earlier
    WHERE item_id IN (
        SELECT item_id FROM ordered
        UNION ALL
        SELECT plan.item_id FROM planner.item_plans AS plan CROSS JOIN unnest(joined_item_ids) AS guest (id)
        WHERE run_id = %(run_id)s AND joined_item_ids IS NOT NULL AND guest.id IN (SELECT item_id FROM ordered)
            AND EXISTS (SELECT FROM ordered)  -- which mostly spares this pass over the plan
    )
),
lines AS (
    TABLE staying
    UNION ALL
    SELECT item_id, order_quantity FROM planner.item_plans AS plan
    WHERE run_id = %(run_id)s AND action = ANY (%(actions)s) AND order_quantity > 0
        AND NOT EXISTS (SELECT FROM staying WHERE item_id = plan.item_id)
)
INSERT INTO planner.scorecard_lists (as_of, made_on, item_ids, quantities)
SELECT %(as_of)s, %(made_on)s, coalesce(array_agg(item_id), '{}'), coalesce(array_agg(quantity), '{}') FROM lines
ON CONFLICT (as_of) DO UPDATE SET item_ids = excluded.item_ids, quantities = excluded.quantities
