-- Drop what was revised of the plan before. The run may not have seen the latest of those changes.
WITH dropped AS (DELETE FROM planner.revised_plans RETURNING item_id, revised_at),
run AS (SELECT started_at FROM planner.run_log WHERE id = %(run_id)s)
SELECT item_id FROM dropped WHERE revised_at > (TABLE run)
UNION
SELECT item_id FROM planner.line_terms WHERE recorded_at > (TABLE run)
