ALTER TABLE planner.skus
    ADD shelf_life_days double precision CHECK (shelf_life_days BETWEEN 1 AND 36500),
    ADD active_until date CHECK (active_until BETWEEN '1900-01-01' AND '2199-12-31'),
    ADD planned_like_id integer REFERENCES planner.skus ON DELETE SET NULL,
    ADD like_factor double precision CHECK (like_factor BETWEEN 1e-6 AND 1e12);
CREATE INDEX skus_planned_like_another ON planner.skus (planned_like_id) WHERE planned_like_id IS NOT NULL;

ALTER TABLE planner.supplier_terms ADD payment_days double precision CHECK (payment_days BETWEEN -3650 AND 3650);
