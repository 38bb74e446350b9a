DROP FUNCTION planner.unit_cost_of;

CREATE TABLE planner.rates (
    currency TEXT PRIMARY KEY CHECK (currency ~ '^[A-Z]{3}$'),
    rate DOUBLE PRECISION NOT NULL CHECK (rate BETWEEN 1e-9 AND 1e9)
);

ALTER TABLE planner.recorded_orders ADD COLUMN currency TEXT;

ALTER TABLE planner.skus
    ADD COLUMN conversion_factor DOUBLE PRECISION CHECK (conversion_factor BETWEEN 1e-6 AND 1e12),
    ADD COLUMN currency TEXT CHECK (currency ~ '^[A-Z]{3}$'),
    ADD COLUMN phantom BOOLEAN;
CREATE INDEX currencies_of_skus ON planner.skus (currency);

ALTER TABLE planner.kits ADD COLUMN phantom BOOLEAN;

ALTER TABLE planner.supplier_terms ADD COLUMN currency TEXT CHECK (currency ~ '^[A-Z]{3}$');

ALTER TABLE planner.offers
    ADD COLUMN currency TEXT CHECK (currency ~ '^[A-Z]{3}$'),
    ADD COLUMN valid_from DATE CHECK (valid_from BETWEEN '1900-01-01' AND '2199-12-31'),
    ADD COLUMN valid_to DATE CHECK (valid_to BETWEEN '1900-01-01' AND '2199-12-31'),
    ADD COLUMN active BOOLEAN DEFAULT true NOT NULL,
    ADD COLUMN discount_percent DOUBLE PRECISION CHECK (discount_percent BETWEEN 0 AND 100),
    ADD COLUMN unit TEXT CHECK (
        length(unit) BETWEEN 1 AND 255 AND unit = btrim(unit) AND unit !~ '[\x01-\x1f]'
    ),
    ADD COLUMN unit_size DOUBLE PRECISION CHECK (unit_size BETWEEN 1e-6 AND 1e12),
    ADD COLUMN price_per DOUBLE PRECISION CHECK (price_per BETWEEN 1e-6 AND 1e12),
    ADD CONSTRAINT offer_ends_after_it_starts CHECK (valid_to >= valid_from),
    ADD CONSTRAINT unit_has_a_size CHECK (unit IS NULL OR unit_size IS NOT NULL),
    DROP CONSTRAINT one_row_for_each_price,
    ADD CONSTRAINT one_row_for_each_price UNIQUE NULLS NOT DISTINCT
        (sku_id, supplier_id, min_order_quantity, unit_size, valid_from, valid_to, active);
CREATE INDEX currencies_of_offers ON planner.offers (currency);
