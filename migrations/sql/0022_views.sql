-- The items whose sales may be shipments of an item's orders. One of the two files may name no location.
CREATE FUNCTION planner.shipping_items(item integer) RETURNS integer[] LANGUAGE sql STABLE
RETURN ARRAY(
    SELECT other.id FROM planner.items JOIN planner.items AS other USING (sku_id)
    WHERE items.id = item AND (other.id = item
        OR (SELECT id FROM planner.locations WHERE key = 'main') IN (items.location_id, other.location_id))
);

-- planner/db/sql/plan_customer_orders.sql does the same sum for the day of a run.
CREATE VIEW planner.customer_orders AS
WITH promised AS (
    SELECT item_id, jsonb_object_agg(key, stated_on) AS stated
    FROM planner.promised_lines WHERE key <> '' AND NOT is_a_sale GROUP BY item_id
),
together AS (
    SELECT item_id, key, id, order_number, due_date, quantity, customer, source, is_a_sale, shipped_before,
        0 AS sold, 0 AS sold_before
    FROM planner.promised_lines
    UNION ALL
    SELECT item_id, key, NULL, NULL, NULL, 0, NULL, NULL, false, 0,
        sold, CASE WHEN day < (stated ->> key)::date THEN sold ELSE 0 END
    FROM promised, LATERAL (
        SELECT planner.code_key(order_number) AS key, day, quantity - unshipped AS sold FROM planner.sales_lines
        WHERE item_id = ANY (planner.shipping_items(promised.item_id)) AND quantity > unshipped OFFSET 0
    ) AS sales
    WHERE stated ? key
),
lines AS (
    SELECT *, sum(quantity) FILTER (WHERE NOT is_a_sale) OVER (its_order ORDER BY due_date, id) - greatest(0,
        sum(sold) OVER its_order - greatest(max(shipped_before) OVER its_order, sum(sold_before) OVER its_order)
    ) AS open_so_far
    FROM together WINDOW its_order AS (PARTITION BY item_id, key)
)
SELECT nullif(order_number, '') AS order_number, sku, location, due_date, quantity,
    CASE WHEN is_a_sale THEN quantity * (due_date >= current_date)::integer
        ELSE least(quantity, greatest(0, round(open_so_far::numeric, 9)::double precision))
    END AS open_quantity,
    customer, nullif(source, '') AS sales_source, is_a_sale
FROM lines JOIN planner.item_codes USING (item_id) WHERE id IS NOT NULL;

COMMENT ON VIEW planner.customer_orders IS 'What is promised to customers: one row for each order, item and due date.';
COMMENT ON COLUMN planner.customer_orders.order_number IS 'Null if it came from a sales file that has none.';
COMMENT ON COLUMN planner.customer_orders.sku IS 'The SKU''s code.';
COMMENT ON COLUMN planner.customer_orders.location IS 'Where it ships from.';
COMMENT ON COLUMN planner.customer_orders.due_date IS 'The day on which it must ship.';
COMMENT ON COLUMN planner.customer_orders.quantity IS 'Units that were open, as the file gave them.';
COMMENT ON COLUMN planner.customer_orders.open_quantity IS 'Units still to ship, after the stored sales of this order and item.';
COMMENT ON COLUMN planner.customer_orders.customer IS 'Whom it is for.';
COMMENT ON COLUMN planner.customer_orders.sales_source IS 'If it is an open row of a sales file, that file''s source.';
COMMENT ON COLUMN planner.customer_orders.is_a_sale IS 'Whether it is stored as a sale too. It is then open only through its due date.';

CREATE VIEW planner.stock_lots AS
SELECT sku, location, day AS date, lot, expiry_date, quantity,
    NOT EXISTS (
        SELECT FROM planner.stock_figures AS later WHERE later.item_id = figures.item_id AND later.day > figures.day
    ) AS is_latest
FROM planner.stock_figures AS figures
JOIN planner.item_codes USING (item_id)
CROSS JOIN LATERAL jsonb_to_recordset(lots) AS each (lot text, expiry_date date, quantity double precision)
WHERE lots IS NOT NULL;

COMMENT ON VIEW planner.stock_lots IS 'The lots that each stock figure is made of, where its rows named a lot or an expiry date.';
COMMENT ON COLUMN planner.stock_lots.sku IS 'The SKU''s code.';
COMMENT ON COLUMN planner.stock_lots.location IS 'Where it lies.';
COMMENT ON COLUMN planner.stock_lots.date IS 'The day of the stock figure.';
COMMENT ON COLUMN planner.stock_lots.lot IS 'The lot or batch, if it was named.';
COMMENT ON COLUMN planner.stock_lots.expiry_date IS 'The last day on which it can be sold. Null if it keeps.';
COMMENT ON COLUMN planner.stock_lots.quantity IS 'Usable units on hand on that day.';
COMMENT ON COLUMN planner.stock_lots.is_latest IS 'Whether the item has no later stock figure.';

CREATE OR REPLACE VIEW planner.changes AS
WITH kinds (table_name, what, named_by) AS (
    VALUES ('policy_settings', 'setting', NULL), ('preferences', 'preference', 'name'), ('events', 'event', 'name'),
        ('exclusions', 'exclusion', NULL), ('supplier_terms', 'term', NULL), ('closures', 'closure', NULL),
        ('offers', 'offer', NULL), ('further_offers', 'offer', NULL), ('rates', 'rate', 'currency'),
        ('kits', 'kit', NULL), ('supply_routes', 'route', NULL), ('skus', 'sku', NULL),
        ('locations', 'location', NULL), ('tokens', 'token', 'name')
),
of_fields AS NOT MATERIALIZED (
    SELECT recorded.id, entry_id, what,
        CASE WHEN old_row IS NULL THEN 'added' WHEN new_row IS NULL THEN 'removed' ELSE 'changed' END AS change,
        sku, location, supplier,
        CASE WHEN what <> 'sku' THEN fields ->> 'category' END AS category, fields ->> 'abc' AS abc_class,
        coalesce(
            fields ->> named_by, fields ->> 'day',
            CASE WHEN what = 'offer' THEN 'from ' || (fields ->> 'min_order_quantity') END,
            (SELECT sku FROM planner.skus WHERE id = (fields ->> 'component_id')::integer)
        ) AS name,
        regexp_replace(field, '_id$', '') AS field, shown[1] AS old_value, shown[2] AS new_value
    FROM planner.journal_rows AS recorded
    JOIN kinds USING (table_name)
    CROSS JOIN LATERAL (SELECT coalesce(new_row, old_row) AS fields) AS latest
    CROSS JOIN LATERAL jsonb_object_keys(coalesce(old_row, '{}') || coalesce(new_row, '{}')) AS field
    CROSS JOIN LATERAL (
        SELECT ARRAY(
            SELECT coalesce(CASE field
                WHEN 'supplier_id' THEN (SELECT supplier FROM planner.suppliers WHERE id = value::integer)
                WHEN 'supplied_from_id' THEN (SELECT location FROM planner.locations WHERE id = value::integer)
                WHEN 'replaced_by_id' THEN (SELECT sku FROM planner.skus WHERE id = value::integer)
                WHEN 'planned_like_id' THEN (SELECT sku FROM planner.skus WHERE id = value::integer)
            END, value)
            FROM unnest(ARRAY[old_row ->> field, new_row ->> field]) AS value
        ) AS shown
    ) AS in_codes
    WHERE old_row -> field IS DISTINCT FROM new_row -> field
        AND field NOT IN ('id', 'key', 'category_key', 'item_id', 'sku_id', 'location_id', 'kit_id', 'component_id', 'created_at')
        AND (what = 'sku' OR field NOT IN ('supplier_id', 'category', 'abc'))
        AND (field IS DISTINCT FROM named_by OR num_nulls(old_row, new_row) = 0)
),
of_lines AS NOT MATERIALIZED (
    SELECT min(id) AS id, entry_id, sku, location, min(supplier) AS supplier,
        min(coalesce(new_row, old_row) ->> 'po') AS po,
        string_agg(planner.part_in_words(old_row), '; ' ORDER BY planner.part_in_words(old_row)) AS old_value,
        string_agg(planner.part_in_words(new_row), '; ' ORDER BY planner.part_in_words(new_row)) AS new_value
    FROM planner.journal_rows WHERE table_name IN ('lead_time_receipts', 'settled_parts')
    GROUP BY entry_id, subject, sku, location
),
of_promises AS NOT MATERIALIZED (
    SELECT min(id) AS id, entry_id, sku, location, min(coalesce(new_row, old_row) ->> 'order_number') AS order_number,
        string_agg((old_row ->> 'quantity') || ' due ' || (old_row ->> 'due_date'), '; ' ORDER BY old_row ->> 'due_date') AS old_value,
        string_agg((new_row ->> 'quantity') || ' due ' || (new_row ->> 'due_date'), '; ' ORDER BY new_row ->> 'due_date') AS new_value
    FROM planner.journal_rows
    WHERE table_name = 'promised_lines' AND coalesce(new_row, old_row) -> 'is_a_sale' = 'false'
    GROUP BY entry_id, subject, sku, location
),
every_change AS (
    SELECT * FROM of_fields
    UNION ALL
    SELECT id, entry_id, 'order',
        CASE WHEN old_value IS NULL THEN 'added' WHEN new_value IS NULL THEN 'removed' ELSE 'changed' END,
        sku, location, supplier, NULL, NULL, po, 'parts', old_value, new_value
    FROM of_lines WHERE old_value IS DISTINCT FROM new_value
    UNION ALL
    SELECT id, entry_id, 'customer_order',
        CASE WHEN old_value IS NULL THEN 'added' WHEN new_value IS NULL THEN 'removed' ELSE 'changed' END,
        sku, location, NULL, NULL, NULL, nullif(order_number, ''), 'lines', old_value, new_value
    FROM of_promises WHERE old_value IS DISTINCT FROM new_value
)
SELECT every_change.id, made_at AS changed_at, made_by AS changed_by, via, done.id AS import_id,
    undone.id AS undone_import_id, what, change, sku, location, supplier, category, abc_class, every_change.name,
    field, old_value, new_value, every_change.entry_id
FROM every_change
JOIN planner.journal ON journal.id = every_change.entry_id
LEFT JOIN planner.import_log AS done ON done.entry_id = journal.id
LEFT JOIN planner.import_log AS undone ON undone.undo_entry_id = journal.id;

COMMENT ON COLUMN planner.changes.what IS
    'setting, preference, event, exclusion, order, customer_order, term, closure, offer, rate, kit, route, sku, location or token.';
