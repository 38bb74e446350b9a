-- The older tables hold one price for each minimum: today's, by the stock unit, in the company's currency.
CREATE TEMPORARY TABLE todays_offers AS
SELECT DISTINCT ON (sku_id, supplier_id, min_order_quantity) id, sku_id, supplier_id, supplier_sku,
    CASE WHEN price * rate <= 1e12 THEN price * rate END, lead_time_days, pack_size, min_order_quantity
FROM planner.offer_prices
WHERE daterange(valid_from, valid_to, '[]') @> current_date AND coalesce(min_order_quantity, 0) <= 1e12
ORDER BY sku_id, supplier_id, min_order_quantity, valid_from DESC NULLS LAST;
UPDATE planner.skus SET unit_cost = CASE WHEN price * rate <= 1e12 THEN price * rate END
FROM planner.sku_costs AS costs WHERE sku_id = id AND costs.currency IS NOT NULL;
UPDATE planner.supplier_terms AS terms
SET min_order_value = CASE WHEN min_order_value * rate <= 1e12 THEN min_order_value * rate END
FROM planner.supplier_currencies AS own WHERE own.supplier_id = terms.supplier_id;

DROP VIEW planner.offer_prices, planner.sku_costs, planner.supplier_currencies;
DROP FUNCTION planner.own_currency, planner.currency_code;
DROP TABLE planner.rates, planner.further_offers;
DELETE FROM planner.offers;
INSERT INTO planner.offers
    (id, sku_id, supplier_id, supplier_sku, unit_cost, lead_time_days, pack_size, min_order_quantity)
OVERRIDING SYSTEM VALUE TABLE todays_offers;
DROP TABLE todays_offers;

ALTER TABLE planner.offers
    DROP COLUMN currency, DROP COLUMN valid_from, DROP COLUMN valid_to, DROP COLUMN active,
    DROP COLUMN discount_percent, DROP COLUMN unit, DROP COLUMN unit_size, DROP COLUMN price_per;
ALTER TABLE planner.supplier_terms DROP COLUMN currency;
ALTER TABLE planner.kits DROP COLUMN phantom;
ALTER TABLE planner.skus DROP COLUMN conversion_factor, DROP COLUMN currency, DROP COLUMN phantom;
ALTER TABLE planner.recorded_orders DROP COLUMN currency;

CREATE FUNCTION planner.unit_cost_of(plan planner.item_plans, supplier integer, quantity double precision)
RETURNS double precision LANGUAGE plpgsql STABLE AS $$
DECLARE
    as_planned boolean := supplier IS NOT DISTINCT FROM plan.supplier_id;
BEGIN
    IF as_planned AND (quantity = plan.order_quantity OR plan.offer_chosen IS NULL) THEN
        RETURN plan.unit_cost;
    END IF;
    RETURN coalesce((
        SELECT unit_cost FROM (
            SELECT offers.unit_cost, coalesce(min_order_quantity, 0) AS least_quantity,
                min(coalesce(min_order_quantity, 0)) OVER () AS first_quantity
            FROM planner.offers JOIN planner.items USING (sku_id)
            WHERE items.id = plan.item_id AND offers.supplier_id = supplier
        ) AS prices
        WHERE unit_cost IS NOT NULL AND least_quantity <= greatest(quantity, first_quantity)
        ORDER BY least_quantity DESC LIMIT 1
    ), CASE WHEN as_planned THEN coalesce(plan.entry_cost, plan.unit_cost) END);
END $$;
