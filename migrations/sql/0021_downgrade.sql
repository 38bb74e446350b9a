DROP VIEW planner.sources;
DROP TABLE planner.pushed_orders, planner.source_rows, planner.syncs, planner.source_settings;

DELETE FROM planner.order_changes WHERE change = 'pushed';
ALTER TABLE planner.order_changes DROP CONSTRAINT order_changes_change_check, ADD CHECK (change IN (
    'recorded', 'changed', 'rescheduled', 'cancelled', 'reopened', 'received', 'taken_back',
    'shipped', 'not_shipped', 'sent', 'withdrawn'
));
