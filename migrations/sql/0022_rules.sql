CREATE OR REPLACE FUNCTION planner.has_records(item planner.items) RETURNS boolean
LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN EXISTS (SELECT FROM planner.stock_figures WHERE item_id = item.id)
        OR EXISTS (SELECT FROM planner.demand_observations WHERE item_id = item.id)
        OR EXISTS (SELECT FROM planner.lead_time_receipts WHERE item_id = item.id)
        OR EXISTS (SELECT FROM planner.stockouts WHERE item_id = item.id)
        OR EXISTS (SELECT FROM planner.exclusions WHERE item_id = item.id)
        OR EXISTS (SELECT FROM planner.own_forecasts WHERE item_id = item.id)
        OR EXISTS (SELECT FROM planner.promised_lines WHERE item_id = item.id)
        OR EXISTS (
            SELECT FROM planner.policy_settings
            WHERE sku_id = item.sku_id AND location_id = item.location_id
        );
END $$;

CREATE OR REPLACE FUNCTION planner.journal_subject(table_name text, fields jsonb) RETURNS text LANGUAGE plpgsql STABLE AS $$
BEGIN
    IF table_name = 'line_terms' THEN
        fields := fields || jsonb_build_object('po', (
            SELECT po FROM planner.purchase_orders WHERE id = (fields ->> 'order_id')::integer
        ));
    END IF;
    RETURN CASE
        WHEN table_name IN ('lead_time_receipts', 'settled_parts', 'line_terms')
            THEN jsonb_build_array('line', fields -> 'item_id', ltrim(planner.code_key(fields ->> 'po'), ''''))
        WHEN table_name IN ('offers', 'further_offers')
            THEN jsonb_build_array('offers', fields -> 'sku_id', fields -> 'supplier_id')
        ELSE jsonb_build_array(table_name, CASE table_name
            WHEN 'policy_settings' THEN jsonb_build_array(
                fields -> 'sku_id', fields -> 'location_id', fields -> 'category_key', fields -> 'supplier_id', fields -> 'abc'
            )
            WHEN 'events' THEN jsonb_build_array(
                fields -> 'key', fields -> 'sku_id', fields -> 'category_key', fields -> 'location_id', fields -> 'start_date'
            )
            WHEN 'exclusions' THEN jsonb_build_array(fields -> 'item_id', fields -> 'day')
            WHEN 'promised_lines' THEN jsonb_build_array(
                fields -> 'item_id', fields -> 'key', CASE WHEN fields ->> 'key' = '' THEN fields -> 'due_date' END
            )
            WHEN 'closures' THEN jsonb_build_array(fields -> 'supplier_id', fields -> 'start_date')
            WHEN 'layouts' THEN jsonb_build_array(fields -> 'kind', fields -> 'header_key')
            WHEN 'skipped_rows' THEN jsonb_build_array(fields -> 'kind', fields -> 'file')
            WHEN 'kits' THEN fields -> 'kit_id'
            WHEN 'supply_routes' THEN fields -> 'location_id'
            WHEN 'supplier_terms' THEN fields -> 'supplier_id'
            WHEN 'rates' THEN fields -> 'currency'
            WHEN 'preferences' THEN fields -> 'name'
            ELSE fields -> 'id'
        END)
    END;
END $$;

CREATE TRIGGER journal_ids AFTER INSERT ON planner.promised_lines REFERENCING NEW TABLE AS added FOR EACH STATEMENT
WHEN (planner.journal_is_on()) EXECUTE FUNCTION planner.journal_new_ids();
CREATE TRIGGER journal_insert AFTER INSERT ON planner.promised_lines FOR EACH ROW
WHEN (planner.journal_is_on() AND NOT planner.is_importing()) EXECUTE FUNCTION planner.journal_each_row();
CREATE TRIGGER journal_update AFTER UPDATE ON planner.promised_lines FOR EACH ROW
WHEN (planner.journal_is_on() AND OLD IS DISTINCT FROM NEW) EXECUTE FUNCTION planner.journal_each_row();
CREATE TRIGGER journal_delete AFTER DELETE ON planner.promised_lines FOR EACH ROW
WHEN (planner.journal_is_on()) EXECUTE FUNCTION planner.journal_each_row();
CREATE TRIGGER journal_truncate BEFORE TRUNCATE ON planner.promised_lines FOR EACH STATEMENT
WHEN (planner.journal_is_on()) EXECUTE FUNCTION planner.journal_truncated_rows();
