-- The items whose packs are out of date, each with the day from which to pack it. It forgets those changes.
-- New days are added to the last pack. Any other change makes its pack and the later ones again.
CREATE TEMPORARY TABLE packs_to_renew ON COMMIT DROP AS
WITH forgotten AS (DELETE FROM planner.changed_demand RETURNING item_id, first_day),
changed AS (SELECT item_id, min(first_day) AS changed_on FROM forgotten GROUP BY item_id)
SELECT item_id, CASE
    WHEN watch IS DISTINCT FROM %(watch)s THEN '-infinity'
    WHEN changed_on > last_day THEN changed_on
    ELSE planner.pack_start(changed_on)
END AS since
FROM (SELECT id AS item_id FROM planner.items) AS items
FULL JOIN changed USING (item_id)
LEFT JOIN planner.packed_items USING (item_id)
WHERE changed_on IS NOT NULL OR watch IS DISTINCT FROM %(watch)s
ORDER BY item_id
