-- What a plan's stock is worth, as on the page Today, for each group of the scorecard.
WITH held AS (
    SELECT item_id, on_hand, coalesce(entry_cost, unit_cost) AS unit_cost, excess_value
    FROM planner.item_plans WHERE run_id = %(run_id)s
    UNION ALL
    SELECT item_id, on_hand, unit_cost, excess_value FROM planner.inactive_stock AS inactive
    WHERE run_id = %(run_id)s
        AND NOT EXISTS (SELECT FROM planner.item_plans WHERE run_id = %(run_id)s AND item_id = inactive.item_id)
),
cells AS (
    SELECT abc_class, category, supplier, sum(excess_value) AS excess_value,
        sum(CASE WHEN on_hand < 0 THEN 0 ELSE on_hand END * held.unit_cost) AS stock_value
    FROM held JOIN planner.scorecard_items USING (item_id)
    WHERE month = %(month)s
    GROUP BY abc_class, category, supplier
)
INSERT INTO planner.scorecard_stock (as_of, grouped_by, name, stock_value, excess_value)
SELECT %(as_of)s, grouped_by, name, sum(stock_value), coalesce(sum(excess_value), 0)
FROM cells
CROSS JOIN LATERAL (
    VALUES ('all', NULL), ('class', abc_class), ('category', category), ('supplier', supplier)
) AS groups (grouped_by, name)
GROUP BY grouped_by, name
