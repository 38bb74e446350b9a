INSERT INTO planner.demand_packs AS pack (item_id, pack_start, source, first_day, last_day, days, other_quantities)
SELECT item_id, packs.* FROM pg_temp.packs_to_renew CROSS JOIN planner.packs_of(item_id, since, 'infinity') AS packs
ON CONFLICT (item_id, pack_start, source) DO UPDATE
SET last_day = excluded.last_day, days = pack.days || excluded.days,
    other_quantities = pack.other_quantities || excluded.other_quantities
