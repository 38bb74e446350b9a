DROP VIEW planner.changes, planner.imports;
DROP FUNCTION planner.journal_each_row, planner.journal_truncated_rows, planner.journal_new_ids, planner.journal_days
    CASCADE;  -- with their triggers
DROP FUNCTION planner.part_in_words, planner.days_into_journal, planner.block_start, planner.day_bit, planner.day_block,
    planner.journal_row, planner.without_blanks, planner.journal_subject, planner.journal_entry, planner.is_importing,
    planner.journal_is_on;
DROP INDEX planner.alerts_item, planner.line_terms_item, planner.order_changes_item, planner.kits_component;
ALTER TABLE planner.sales_lines DROP import_id;
DROP TABLE planner.journal_days, planner.journal_ids, planner.journal_rows, planner.import_log, planner.journal;
