-- The import's days that a later entry has changed, or that a later file has repeated.
CREATE TEMPORARY TABLE touched_days ON COMMIT DROP AS
SELECT entry_id, of_table, own.part, own.item_id, own.block, bit_or(own.days & its.days) AS days
FROM planner.journal_days AS since
CROSS JOIN unnest(since.item_ids, since.blocks, since.days) AS its (item_id, block, days)
JOIN pg_temp.own_days AS own ON (own.item_id, own.block, own.part) = (its.item_id, its.block, since.part)
    AND of_table = replace(since.table_name, 'sales_lines', 'demand_observations')
WHERE since.id > %(entry_id)s AND entry_id IN (TABLE pg_temp.later) AND own.change <> 'named'
    AND own.days & its.days <> 0
GROUP BY 1, 2, 3, 4, 5
