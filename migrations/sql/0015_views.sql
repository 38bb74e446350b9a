-- The code that a code or a sign plainly stands for. Null for a sign such as "kr".
CREATE FUNCTION planner.currency_code(mark text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN coalesce(
    '{
        "£": "GBP", "€": "EUR", "euro": "EUR", "euros": "EUR", "$": "USD", "us$": "USD", "$us": "USD",
        "c$": "CAD", "ca$": "CAD", "can$": "CAD", "a$": "AUD", "au$": "AUD", "nz$": "NZD",
        "hk$": "HKD", "s$": "SGD", "sg$": "SGD", "nt$": "TWD", "mx$": "MXN", "r$": "BRL",
        "¥": "JPY", "￥": "JPY", "jp¥": "JPY", "円": "JPY", "yen": "JPY",
        "cn¥": "CNY", "元": "CNY", "rmb": "CNY", "₹": "INR", "₩": "KRW", "₽": "RUB", "₺": "TRY",
        "₪": "ILS", "₫": "VND", "₴": "UAH", "₦": "NGN", "₱": "PHP", "฿": "THB", "zł": "PLN",
        "kč": "CZK", "ft": "HUF", "lei": "RON", "fr": "CHF", "sfr": "CHF", "r": "ZAR", "rm": "MYR",
        "rp": "IDR"
    }'::jsonb ->> planner.code_key(rtrim(mark, '. ')),
    substring(upper(btrim(mark) COLLATE "C") FROM '^[^A-Z]*([A-Z]{3})[^A-Z]*$')
) COLLATE "default";

-- The code of the company's currency, or null if it is not known.
CREATE FUNCTION planner.own_currency() RETURNS text
LANGUAGE plpgsql STABLE PARALLEL SAFE AS $$
DECLARE
    preferred text := (SELECT nullif(value, '') FROM planner.preferences WHERE name = 'currency');
    code text := planner.currency_code(preferred);
BEGIN
    IF preferred IS NOT NULL THEN
        -- Whoever writes "$" and has a rate for USD means another dollar.
        IF preferred !~* code AND EXISTS (SELECT FROM planner.rates WHERE currency = code AND rate <> 1) THEN
            RETURN NULL;
        END IF;
        RETURN code;
    END IF;
    -- With no preference, a company that names only one currency has only one.
    SELECT min(lowest) INTO code FROM (
        SELECT min(currency), max(currency) FROM planner.offers
        UNION ALL SELECT min(currency), max(currency) FROM planner.skus
        UNION ALL SELECT min(currency), max(currency) FROM planner.supplier_terms
    ) AS named (lowest, highest)
    HAVING min(lowest) = max(highest);
    IF code IS NULL OR EXISTS (SELECT FROM planner.rates WHERE currency = code AND rate <> 1) THEN
        RETURN NULL;
    END IF;
    -- But a currency that is named for some prices of a kind, and not for others, is a foreign one.
    IF EXISTS (SELECT FROM planner.skus WHERE currency = code) THEN
        IF EXISTS (SELECT FROM planner.skus WHERE currency IS NULL AND unit_cost > 0) THEN
            RETURN NULL;
        END IF;
    END IF;
    IF EXISTS (SELECT FROM planner.offers WHERE currency = code)
        OR EXISTS (SELECT FROM planner.supplier_terms WHERE currency = code) THEN
        IF EXISTS (
            SELECT FROM planner.offers LEFT JOIN planner.supplier_terms AS terms USING (supplier_id)
            WHERE offers.currency IS NULL AND terms.currency IS NULL AND unit_cost > 0
        ) THEN
            RETURN NULL;
        END IF;
    END IF;
    RETURN code;
END $$;

-- In these views own_currency() stands in a subquery, so that a query calls it only once.
CREATE VIEW planner.offer_prices AS
SELECT offers.id, sku_id, supplier_id, supplier_sku, valid_from, valid_to, lead_time_days, pack_size,
    min_order_quantity * coalesce(unit_size, 1) AS min_order_quantity,
    CASE WHEN discount_percent > 0 THEN unit_cost * (100 - discount_percent) / 100 ELSE unit_cost END
        / (coalesce(unit_size, 1) * coalesce(price_per, 1)) AS price,
    named.currency,
    CASE WHEN named.currency IS NULL THEN 1
        ELSE (SELECT rate FROM planner.rates WHERE currency = named.currency) END AS rate
FROM planner.offers
LEFT JOIN planner.supplier_terms AS terms USING (supplier_id)
CROSS JOIN LATERAL (
    SELECT nullif(coalesce(offers.currency, terms.currency), (SELECT planner.own_currency()))
) AS named (currency)
WHERE active;

COMMENT ON COLUMN planner.offer_prices.id IS 'The active offer. This view is internal.';
COMMENT ON COLUMN planner.offer_prices.sku_id IS 'The SKU.';
COMMENT ON COLUMN planner.offer_prices.supplier_id IS 'The supplier.';
COMMENT ON COLUMN planner.offer_prices.supplier_sku IS 'The supplier''s code for the SKU.';
COMMENT ON COLUMN planner.offer_prices.valid_from IS 'First valid day, if there is one.';
COMMENT ON COLUMN planner.offer_prices.valid_to IS 'Last valid day, if there is one.';
COMMENT ON COLUMN planner.offer_prices.lead_time_days IS 'Quoted lead time, in days.';
COMMENT ON COLUMN planner.offer_prices.pack_size IS 'The step of an order, in stock units.';
COMMENT ON COLUMN planner.offer_prices.min_order_quantity IS 'Least quantity for this price, in stock units.';
COMMENT ON COLUMN planner.offer_prices.price IS 'Price of one stock unit after discount, in its own currency. 0 is no price.';
COMMENT ON COLUMN planner.offer_prices.currency IS 'Code of the price''s currency. Null for the company''s own.';
COMMENT ON COLUMN planner.offer_prices.rate IS 'Worth of one unit of that currency in the company''s. Null if unknown.';

CREATE VIEW planner.sku_costs AS
SELECT id AS sku_id, unit_cost AS price, named.currency,
    CASE WHEN named.currency IS NULL THEN 1
        ELSE (SELECT rate FROM planner.rates WHERE currency = named.currency) END AS rate
FROM planner.skus
CROSS JOIN LATERAL (SELECT nullif(skus.currency, (SELECT planner.own_currency()))) AS named (currency);

COMMENT ON COLUMN planner.sku_costs.sku_id IS 'The SKU. This view is internal.';
COMMENT ON COLUMN planner.sku_costs.price IS 'Cost of one stock unit, in its own currency. 0 is no price.';
COMMENT ON COLUMN planner.sku_costs.currency IS 'Code of the cost''s currency. Null for the company''s own.';
COMMENT ON COLUMN planner.sku_costs.rate IS 'Worth of one unit of that currency in the company''s. Null if unknown.';

CREATE VIEW planner.supplier_currencies AS
SELECT supplier_id, named.currency,
    CASE WHEN named.currency IS NULL THEN 1
        ELSE (SELECT rate FROM planner.rates WHERE currency = named.currency) END AS rate
FROM planner.supplier_terms AS terms
CROSS JOIN LATERAL (SELECT nullif(terms.currency, (SELECT planner.own_currency()))) AS named (currency);

COMMENT ON COLUMN planner.supplier_currencies.supplier_id IS 'The supplier. This view is internal.';
COMMENT ON COLUMN planner.supplier_currencies.currency IS 'Code of its currency. Null for the company''s own.';
COMMENT ON COLUMN planner.supplier_currencies.rate IS 'Worth of one unit of that currency in the company''s. Null if unknown.';
