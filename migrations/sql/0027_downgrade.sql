DROP FUNCTION planner.demand_watch, planner.packs_of, planner.pack_start, planner.note_changed_demand CASCADE;
DROP TABLE planner.demand_packs, planner.packed_items, planner.changed_demand;
DROP FUNCTION planner.note_unplanned_change CASCADE;
DROP TABLE planner.run_knowledge, planner.unplanned_changes;

DROP VIEW planner.runs;
CREATE VIEW planner.runs AS
SELECT id, as_of, status, started_at, finished_at, items, below_reorder_point, to_buy, to_expedite,
    alerts_opened, alerts_resolved, warnings, error
FROM planner.run_log;
COMMENT ON VIEW planner.runs IS 'Every recalculation.';
COMMENT ON COLUMN planner.runs.id IS 'The run''s number.';
COMMENT ON COLUMN planner.runs.status IS 'running, succeeded or failed.';
COMMENT ON COLUMN planner.runs.started_at IS 'Time at which the run started.';
COMMENT ON COLUMN planner.runs.finished_at IS 'Time at which it ended.';
COMMENT ON COLUMN planner.runs.items IS 'Number of items planned.';
COMMENT ON COLUMN planner.runs.below_reorder_point IS 'Number of items with stock below their reorder point.';
COMMENT ON COLUMN planner.runs.to_buy IS 'Number of items to buy.';
COMMENT ON COLUMN planner.runs.to_expedite IS 'Number of items with an order to expedite.';
COMMENT ON COLUMN planner.runs.alerts_opened IS 'Number of alerts opened.';
COMMENT ON COLUMN planner.runs.alerts_resolved IS 'Number of alerts resolved.';
COMMENT ON COLUMN planner.runs.warnings IS 'What to know about the run as a whole, one to a line.';
COMMENT ON COLUMN planner.runs.error IS 'Why the run failed.';
ALTER TABLE planner.run_log DROP replanned_at, DROP replans;
ALTER TABLE planner.item_plans DROP replanned_at;
ALTER TABLE planner.inactive_stock DROP replanned_at;
