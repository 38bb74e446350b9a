INSERT INTO planner.packed_items (item_id, first_day, last_day, watch)
SELECT item_id, sold.*, %(watch)s FROM pg_temp.packs_to_renew AS renewed
CROSS JOIN LATERAL (
    SELECT min(first_day), max(last_day) FROM planner.demand_packs WHERE item_id = renewed.item_id
) AS sold
ON CONFLICT (item_id) DO UPDATE SET first_day = excluded.first_day, last_day = excluded.last_day, watch = excluded.watch
