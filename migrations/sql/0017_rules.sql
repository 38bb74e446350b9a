-- Every line belongs to an order, whoever wrote it. That of a transfer has no supplier.

CREATE FUNCTION planner.add_orders() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    INSERT INTO planner.purchase_orders (po, supplier_id, from_location_id, ordered_on)
    SELECT po, supplier_id, from_location_id, ordered_on
    FROM (
        SELECT planner.code_key(po) COLLATE "C" AS key,
            CASE WHEN from_location_id IS NULL THEN supplier_id END AS supplier_id, from_location_id,
            min(po) AS po, min(order_date) AS ordered_on, min(id) AS first_line
        FROM written GROUP BY 1, 2, 3
    ) AS named
    WHERE NOT EXISTS (
        SELECT FROM planner.purchase_orders AS known
        WHERE known.key = named.key AND known.supplier_id IS NOT DISTINCT FROM named.supplier_id
            AND known.from_location_id IS NOT DISTINCT FROM named.from_location_id
        OFFSET 0  -- a look-up by key, whatever the statistics said when this was first planned
    )
    ORDER BY first_line
    ON CONFLICT DO NOTHING;
    RETURN NULL;
END $$;

CREATE TRIGGER add_orders_of_new_lines AFTER INSERT ON planner.lead_time_receipts
REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION planner.add_orders();

CREATE TRIGGER add_orders_of_changed_lines AFTER UPDATE ON planner.lead_time_receipts
REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION planner.add_orders();

CREATE TRIGGER add_orders_of_settled_parts AFTER INSERT ON planner.settled_parts
REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION planner.add_orders();

-- A line that is deleted whole takes its settled parts along, so that SQL can write it afresh.

CREATE FUNCTION planner.drop_settled_parts() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF TG_OP = 'TRUNCATE' THEN
        DELETE FROM planner.settled_parts;
        RETURN NULL;
    END IF;
    -- EXECUTE plans it afresh for each statement, of one row or of a million.
    EXECUTE $delete$
        DELETE FROM planner.settled_parts AS settled
        USING (SELECT DISTINCT item_id, planner.code_key(po) AS key FROM deleted WHERE quantity > 0) AS line
        WHERE (settled.item_id, planner.code_key(settled.po)) = (line.item_id, line.key) AND NOT EXISTS (
            SELECT FROM planner.lead_time_receipts AS kept
            WHERE (kept.item_id, planner.code_key(kept.po)) = (line.item_id, line.key) AND kept.quantity > 0
        )
    $delete$;
    RETURN NULL;
END $$;

CREATE TRIGGER drop_settled_parts AFTER DELETE ON planner.lead_time_receipts
REFERENCING OLD TABLE AS deleted FOR EACH STATEMENT EXECUTE FUNCTION planner.drop_settled_parts();

CREATE TRIGGER drop_all_settled_parts AFTER TRUNCATE ON planner.lead_time_receipts
FOR EACH STATEMENT EXECUTE FUNCTION planner.drop_settled_parts();

-- A part that a buyer splits off stays on its order, even if that has no supplier.

CREATE OR REPLACE TRIGGER fill_in_supplier BEFORE INSERT ON planner.lead_time_receipts
FOR EACH ROW WHEN (NEW.supplier_id IS NULL AND NEW.changed_by IS NULL) EXECUTE FUNCTION planner.fill_in_supplier();

-- An order remembers that its mail was delivered, after the message has been pruned.

CREATE FUNCTION planner.note_delivered_order() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE planner.order_mails SET delivered_at = NEW.delivered_at WHERE message_id = NEW.id;
    RETURN NULL;
END $$;

CREATE TRIGGER note_delivered_order AFTER UPDATE OF state ON planner.outbox
FOR EACH ROW WHEN (NEW.state = 'delivered' AND NEW.recipients IS NOT NULL)
EXECUTE FUNCTION planner.note_delivered_order();

-- Analysts' views now call this, and they have no rights to the tables that it reads.
ALTER FUNCTION planner.own_currency SECURITY DEFINER SET search_path = pg_catalog, pg_temp;
