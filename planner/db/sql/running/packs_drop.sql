DELETE FROM planner.demand_packs AS packs USING pg_temp.packs_to_renew AS renewed
WHERE packs.item_id = renewed.item_id AND pack_start >= since
