-- The import's rows in the tables by item and day, as blocks of days. A sale's lines go with its total.
CREATE TEMPORARY TABLE own_days ON COMMIT DROP AS
SELECT table_name, replace(table_name, 'sales_lines', 'demand_observations') AS of_table, change, part, block.*
FROM planner.journal_days, unnest(item_ids, blocks, days) AS block (item_id, block, days)
WHERE entry_id = %(entry_id)s
