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
    ADD CONSTRAINT unit_has_a_size CHECK (unit IS NULL OR unit_size IS NOT NULL);
CREATE INDEX currencies_of_offers ON planner.offers (currency);
CREATE INDEX offers_that_may_lapse ON planner.offers (sku_id)
    WHERE NOT active OR valid_from IS NOT NULL OR valid_to IS NOT NULL;

-- Programs write `offers` with ON CONFLICT on its key, which therefore stays. The rows that need a
-- longer one lie in this child, and whoever reads, changes or deletes `offers` finds them there.
CREATE TABLE planner.further_offers (
    PRIMARY KEY (id),
    FOREIGN KEY (sku_id) REFERENCES planner.skus (id) ON DELETE CASCADE,
    FOREIGN KEY (supplier_id) REFERENCES planner.suppliers (id),
    CONSTRAINT one_row_for_each_further_price UNIQUE NULLS NOT DISTINCT
        (sku_id, supplier_id, min_order_quantity, unit_size, valid_from, valid_to, active)
) INHERITS (planner.offers);
ALTER TABLE planner.further_offers ALTER COLUMN id SET DEFAULT nextval('planner.offers_id_seq');
CREATE INDEX currencies_of_further_offers ON planner.further_offers (currency);
