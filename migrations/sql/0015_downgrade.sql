-- The older tables hold one price for each minimum: today's, by the stock unit, in the company's currency.
DELETE FROM planner.offers WHERE id NOT IN (
    SELECT DISTINCT ON (sku_id, supplier_id, min_order_quantity) id FROM planner.offer_prices
    WHERE daterange(valid_from, valid_to, '[]') @> current_date
    ORDER BY sku_id, supplier_id, min_order_quantity, valid_from DESC NULLS LAST
);
ALTER TABLE planner.offers DROP CONSTRAINT one_row_for_each_price;
UPDATE planner.offers
SET unit_cost = CASE WHEN price * rate <= 1e12 THEN price * rate END,
    min_order_quantity = prices.min_order_quantity
FROM planner.offer_prices AS prices WHERE prices.id = offers.id;
UPDATE planner.skus SET unit_cost = CASE WHEN price * rate <= 1e12 THEN price * rate END
FROM planner.sku_costs AS costs WHERE sku_id = id AND costs.currency IS NOT NULL;
UPDATE planner.supplier_terms AS terms
SET min_order_value = CASE WHEN min_order_value * rate <= 1e12 THEN min_order_value * rate END
FROM planner.supplier_currencies AS own WHERE own.supplier_id = terms.supplier_id;

DROP VIEW planner.offer_prices, planner.sku_costs, planner.supplier_currencies;
DROP FUNCTION planner.own_currency, planner.currency_code;
DROP TABLE planner.rates;

ALTER TABLE planner.offers
    DROP COLUMN currency, DROP COLUMN valid_from, DROP COLUMN valid_to, DROP COLUMN active,
    DROP COLUMN discount_percent, DROP COLUMN unit, DROP COLUMN unit_size, DROP COLUMN price_per,
    ADD CONSTRAINT one_row_for_each_price UNIQUE NULLS NOT DISTINCT (sku_id, supplier_id, min_order_quantity);
ALTER TABLE planner.supplier_terms DROP COLUMN currency;
ALTER TABLE planner.kits DROP COLUMN phantom;
ALTER TABLE planner.skus DROP COLUMN conversion_factor, DROP COLUMN currency, DROP COLUMN cost_quoted_for;

DELETE FROM planner.preferences WHERE name = 'foreign_prices';
ALTER TABLE planner.preferences
    DROP CONSTRAINT preferences_name_check,
    ADD CONSTRAINT preferences_name_check CHECK (name IN ('currency', 'company'));
