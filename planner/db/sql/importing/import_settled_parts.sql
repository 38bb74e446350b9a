-- Replace the settled parts of each po and item that the file names, unless they are the same already.
WITH stored AS MATERIALIZED (
    SELECT settled_parts.*, po_key
    FROM planner.settled_parts
    JOIN (SELECT DISTINCT item_id, po_key FROM pg_temp.given WHERE NOT is_return) AS named
        ON named.item_id = settled_parts.item_id AND po_key = ltrim(planner.code_key(po), '''')
),
same AS MATERIALIZED (
    SELECT id, item_id, po_key, settled_as
    FROM stored JOIN pg_temp.given USING (item_id, po_key, order_date, quantity)
    WHERE state = settled_as AND changed_by IS NULL
        AND (stored.supplier_id, stored.from_location_id, stored.due_date)
            IS NOT DISTINCT FROM (given.supplier_id, given.from_location_id, given.due_date)
),
deleted AS (
    DELETE FROM planner.settled_parts WHERE id IN (SELECT id FROM stored EXCEPT SELECT id FROM same)
)
INSERT INTO planner.settled_parts (po, item_id, supplier_id, from_location_id, order_date, due_date, quantity, state)
SELECT po, item_id, supplier_id, from_location_id, order_date, due_date, quantity, settled_as
FROM pg_temp.given
WHERE settled_as IS NOT NULL AND NOT EXISTS (
    SELECT FROM same WHERE (same.item_id, same.po_key, same.settled_as) = (given.item_id, given.po_key, given.settled_as)
)
ORDER BY line
