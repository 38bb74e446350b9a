-- All of an item's demand must be of one period: day, week or month. So where the import changed the
-- period, and other demand has come since, the period stays. If it also replaced older demand, or if
-- the period was changed after it, none of that item's demand can go back. An entry of 0 is not known.
WITH own_demand AS (
    SELECT * FROM pg_temp.own_days WHERE of_table = 'demand_observations'
),
new_periods AS (
    SELECT id, entry_id, subject, sku, (old_row ->> 'id')::integer AS item_id FROM planner.journal_rows
    WHERE id > %(entry_id)s AND table_name = 'items' AND old_row -> 'demand_period' <> new_row -> 'demand_period'
),
built_on AS (
    SELECT subject, sku, item_id,
        item_id IN (SELECT item_id FROM own_demand WHERE change <> 'added') AS had_demand
    FROM new_periods
    WHERE entry_id = %(entry_id)s AND item_id IN (
        SELECT stored.item_id
        FROM new_periods AS own
        CROSS JOIN LATERAL (SELECT * FROM planner.demand_observations WHERE item_id = own.item_id OFFSET 0) AS stored
        WHERE own.entry_id = %(entry_id)s AND NOT EXISTS (
            SELECT FROM own_demand
            WHERE (item_id, part, block) = (stored.item_id, stored.source, planner.day_block(stored.day))
                AND change <> 'removed' AND days & planner.day_bit(stored.day) <> 0
        )
    )
),
periods_kept AS (
    INSERT INTO pg_temp.touched_rows SELECT 0, subject, sku, had_demand FROM built_on
),
held AS (
    SELECT 0 AS entry_id, item_id FROM built_on WHERE had_demand
    UNION
    SELECT entry_id, item_id FROM new_periods
    WHERE entry_id IN (TABLE pg_temp.later)
        AND item_id IN (SELECT item_id FROM own_demand WHERE change IN ('changed', 'removed'))
)
INSERT INTO pg_temp.touched_days
SELECT entry_id, of_table, part, item_id, block, bit_or(days) FROM held JOIN own_demand USING (item_id)
WHERE change <> 'named' GROUP BY 1, 2, 3, 4, 5
