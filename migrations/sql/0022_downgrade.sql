ALTER TABLE planner.supplier_terms DROP payment_days;
ALTER TABLE planner.skus DROP shelf_life_days, DROP active_until, DROP planned_like_id, DROP like_factor;
