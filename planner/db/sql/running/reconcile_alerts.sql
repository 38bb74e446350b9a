-- Open, refresh and resolve alerts so that they agree with a run's plan, as it has been revised since.
-- `only` names the items that have just been revised or planned again. It is null when the run itself publishes.
WITH in_scope AS NOT MATERIALIZED (
    SELECT * FROM planner.alerts
    WHERE state <> 'resolved' AND (%(only)s::integer[] IS NULL OR item_id = ANY (%(only)s::integer[]))
),
standing AS (
    SELECT item_id, supplier_id, from_location_id, on_hand, inventory_position, reorder_point,
        order_quantity, days_of_cover, stockout_date, unnest(alerts) AS kind
    FROM planner.item_plans AS plan
    WHERE run_id = %(run_id)s AND alerts IS NOT NULL AND (%(only)s::integer[] IS NULL OR item_id = ANY (%(only)s::integer[]))
        AND NOT EXISTS (SELECT FROM planner.revised_plans WHERE item_id = plan.item_id)
    UNION ALL
    SELECT item_id, supplier_id, from_location_id, on_hand, inventory_position, reorder_point,
        order_quantity, days_of_cover, stockout_date, unnest(alerts)
    FROM planner.revised_plans WHERE %(only)s::integer[] IS NULL OR item_id = ANY (%(only)s::integer[])
),
late AS (
    -- Of an item's late orders, the one that puts most at risk.
    SELECT DISTINCT ON (item_id) item_id, 'expedite' AS kind, order_id, min(due_date) AS due_date,
        sum(quantity) AS late_quantity,
        sum(sum(units_at_risk)) OVER its AS units_at_risk, sum(sum(sales_at_risk)) OVER its AS sales_at_risk
    FROM planner.plan_advice
    WHERE run_id = %(run_id)s AND advice IN ('expedite', 'late')
        AND (%(only)s::integer[] IS NULL OR item_id = ANY (%(only)s::integer[]))
    GROUP BY item_id, order_id WINDOW its AS (PARTITION BY item_id)
    ORDER BY item_id, sum(plan_advice.units_at_risk) DESC, min(due_date), order_id
),
called_for AS MATERIALIZED (
    SELECT item_id, kind, supplier_id, from_location_id, on_hand, inventory_position, reorder_point,
        order_quantity, days_of_cover, stockout_date, order_id, due_date, late_quantity, units_at_risk, sales_at_risk
    FROM standing LEFT JOIN late USING (item_id, kind)
),
resolved AS (
    UPDATE planner.alerts
    SET state = 'resolved', resolved_at = now(), resolved_by_run = %(by_run)s, snoozed_until = NULL
    FROM in_scope AS alert
    WHERE alerts.id = alert.id
        AND NOT EXISTS (SELECT FROM called_for WHERE item_id = alert.item_id AND kind = alert.kind)
    RETURNING alerts.id
),
changed AS MATERIALIZED (
    SELECT alert.id, fresh.*,
        -- One that was acknowledged with the shelf already empty is no news.
        alert.state = 'acknowledged' AND fresh.on_hand <= 0 AND coalesce(alert.on_hand > 0, true)
            AS ran_out
    FROM in_scope AS alert JOIN called_for AS fresh USING (item_id, kind)
    WHERE (
        alert.supplier_id, alert.on_hand, alert.inventory_position, alert.reorder_point,
        alert.order_quantity, alert.days_of_cover, alert.stockout_date, alert.from_location_id,
        alert.order_id, alert.due_date, alert.late_quantity, alert.units_at_risk, alert.sales_at_risk
    ) IS DISTINCT FROM (
        fresh.supplier_id, fresh.on_hand, fresh.inventory_position, fresh.reorder_point,
        fresh.order_quantity, fresh.days_of_cover, fresh.stockout_date, fresh.from_location_id,
        fresh.order_id, fresh.due_date, fresh.late_quantity, fresh.units_at_risk, fresh.sales_at_risk
    )
),
refreshed AS (
    UPDATE planner.alerts
    SET supplier_id = changed.supplier_id, on_hand = changed.on_hand,
        inventory_position = changed.inventory_position, reorder_point = changed.reorder_point,
        order_quantity = changed.order_quantity, days_of_cover = changed.days_of_cover,
        stockout_date = changed.stockout_date, from_location_id = changed.from_location_id,
        order_id = changed.order_id, due_date = changed.due_date, late_quantity = changed.late_quantity,
        units_at_risk = changed.units_at_risk, sales_at_risk = changed.sales_at_risk,
        state = CASE WHEN ran_out THEN 'open' ELSE state END
    FROM changed WHERE alerts.id = changed.id
),
reopened AS (
    INSERT INTO planner.alert_changes (alert_id, change, detail)
    SELECT id, 'reopened', 'out of stock' FROM changed WHERE ran_out
    RETURNING alert_id AS id
),
opened AS (
    INSERT INTO planner.alerts (
        item_id, kind, supplier_id, from_location_id, on_hand, inventory_position, reorder_point,
        order_quantity, days_of_cover, stockout_date, order_id, due_date, late_quantity, units_at_risk, sales_at_risk,
        opened_by_run
    )
    SELECT *, %(by_run)s::integer FROM called_for
    WHERE NOT EXISTS (SELECT FROM in_scope WHERE item_id = called_for.item_id AND kind = called_for.kind)
    ORDER BY item_id, kind
    RETURNING id
)
SELECT ARRAY(TABLE opened) AS opened, ARRAY(TABLE reopened) AS reopened,
    ARRAY(TABLE resolved) AS resolved
