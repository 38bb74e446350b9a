-- For loading by SQL: each gives the id of a code, and creates it if it is new.

CREATE FUNCTION planner.sku_id(code text) RETURNS integer LANGUAGE sql STRICT AS $$
    INSERT INTO planner.skus (sku) SELECT btrim(code)
    WHERE NOT EXISTS (SELECT FROM planner.skus WHERE key = planner.code_key(code))
    ON CONFLICT DO NOTHING;
    SELECT id FROM planner.skus WHERE key = planner.code_key(code);
$$;

CREATE FUNCTION planner.location_id(code text) RETURNS integer LANGUAGE sql STRICT AS $$
    INSERT INTO planner.locations (location) SELECT btrim(code)
    WHERE NOT EXISTS (SELECT FROM planner.locations WHERE key = planner.code_key(code))
    ON CONFLICT DO NOTHING;
    SELECT id FROM planner.locations WHERE key = planner.code_key(code);
$$;

CREATE FUNCTION planner.supplier_id(code text) RETURNS integer LANGUAGE sql STRICT AS $$
    INSERT INTO planner.suppliers (supplier) SELECT btrim(code)
    WHERE NOT EXISTS (SELECT FROM planner.suppliers WHERE key = planner.code_key(code))
    ON CONFLICT DO NOTHING;
    SELECT id FROM planner.suppliers WHERE key = planner.code_key(code);
$$;

CREATE FUNCTION planner.item_id(sku text, location text DEFAULT NULL) RETURNS integer
LANGUAGE plpgsql AS $$
DECLARE
    its_sku integer := planner.sku_id(sku);
    its_location integer := planner.location_id(coalesce(nullif(btrim(location), ''), 'main'));
BEGIN
    INSERT INTO planner.items (sku_id, location_id) SELECT its_sku, its_location
    WHERE NOT EXISTS (SELECT FROM planner.items WHERE (sku_id, location_id) = (its_sku, its_location))
    ON CONFLICT DO NOTHING;
    RETURN (SELECT id FROM planner.items WHERE (sku_id, location_id) = (its_sku, its_location));
END $$;

-- Every SKU has an item at `main`, so that one with no location can be planned.

INSERT INTO planner.locations (location) VALUES ('main');

CREATE FUNCTION planner.add_main_items() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO planner.items (sku_id, location_id)
    SELECT id, (SELECT planner.location_id('main')) FROM added ORDER BY id;
    RETURN NULL;
END $$;

CREATE TRIGGER add_main_items AFTER INSERT ON planner.skus
REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION planner.add_main_items();

CREATE FUNCTION planner.has_records(item planner.items) RETURNS boolean LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN EXISTS (SELECT FROM planner.stock_figures WHERE item_id = item.id)
        OR EXISTS (SELECT FROM planner.demand_observations WHERE item_id = item.id)
        OR EXISTS (SELECT FROM planner.lead_time_receipts WHERE item_id = item.id)
        OR EXISTS (SELECT FROM planner.stockouts WHERE item_id = item.id)
        OR EXISTS (SELECT FROM planner.exclusions WHERE item_id = item.id)
        OR EXISTS (
            SELECT FROM planner.policy_settings
            WHERE sku_id = item.sku_id AND location_id = item.location_id
        );
END $$;

-- A policy for a SKU at a location makes that an item.

CREATE FUNCTION planner.add_policy_item() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO planner.items (sku_id, location_id) VALUES (NEW.sku_id, NEW.location_id)
    ON CONFLICT DO NOTHING;
    RETURN NULL;
END $$;

CREATE TRIGGER add_policy_item AFTER INSERT OR UPDATE OF sku_id, location_id
ON planner.policy_settings FOR EACH ROW
WHEN (NEW.sku_id IS NOT NULL AND NEW.location_id IS NOT NULL)
EXECUTE FUNCTION planner.add_policy_item();

-- An order line with no supplier gets the SKU's, and keeps it when the SKU moves to another.

CREATE FUNCTION planner.fill_in_supplier() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    SELECT skus.supplier_id INTO NEW.supplier_id
    FROM planner.items JOIN planner.skus ON skus.id = items.sku_id WHERE items.id = NEW.item_id;
    RETURN NEW;
END $$;

CREATE TRIGGER fill_in_supplier BEFORE INSERT ON planner.lead_time_receipts
FOR EACH ROW WHEN (NEW.supplier_id IS NULL) EXECUTE FUNCTION planner.fill_in_supplier();

-- The two sides of a foreign key from demand to items, checked once for each statement.

CREATE FUNCTION planner.check_demand_items() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    named integer[] := ARRAY(SELECT DISTINCT item_id FROM written);
BEGIN
    IF cardinality(named) > (
        SELECT count(*) FROM (SELECT FROM planner.items WHERE id = ANY (named) FOR KEY SHARE) AS held
    ) THEN
        RAISE foreign_key_violation USING
            MESSAGE = 'demand_observations.item_id names an item that does not exist',
            HINT = 'Use planner.item_id(sku, location).';
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER check_inserted_items AFTER INSERT ON planner.demand_observations
REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION planner.check_demand_items();

CREATE TRIGGER check_updated_items AFTER UPDATE ON planner.demand_observations
REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION planner.check_demand_items();

CREATE FUNCTION planner.keep_item_with_demand() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (SELECT FROM planner.demand_observations WHERE item_id = OLD.id) THEN
        RAISE foreign_key_violation USING
            MESSAGE = format('item %s still has rows in demand_observations', OLD.id),
            HINT = 'Delete those first, or set skus.active to false.';
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER keep_item_with_demand AFTER DELETE OR UPDATE OF id ON planner.items
FOR EACH ROW EXECUTE FUNCTION planner.keep_item_with_demand();
