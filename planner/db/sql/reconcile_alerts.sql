-- Open, refresh and resolve alerts so that they agree with the plan of one run.
WITH called_for AS MATERIALIZED (
    SELECT item_id, kind, supplier_id, on_hand, inventory_position, reorder_point, order_quantity,
        days_of_cover, stockout_date
    FROM planner.item_plans
    CROSS JOIN unnest(ARRAY[
        CASE WHEN action = 'buy' THEN 'buy' END, CASE WHEN needs_expediting THEN 'expedite' END
    ]) AS kind
    WHERE run_id = %(run_id)s AND (action = 'buy' OR needs_expediting) AND kind IS NOT NULL
),
resolved AS (
    UPDATE planner.alerts
    SET state = 'resolved', resolved_at = now(), resolved_by_run = %(run_id)s
    WHERE state <> 'resolved' AND NOT EXISTS (
        SELECT FROM called_for WHERE item_id = alerts.item_id AND kind = alerts.kind
    )
    RETURNING id
),
refreshed AS (
    UPDATE planner.alerts AS alert
    SET supplier_id = fresh.supplier_id, on_hand = fresh.on_hand,
        inventory_position = fresh.inventory_position, reorder_point = fresh.reorder_point,
        order_quantity = fresh.order_quantity, days_of_cover = fresh.days_of_cover,
        stockout_date = fresh.stockout_date
    FROM called_for AS fresh
    WHERE alert.state <> 'resolved' AND alert.item_id = fresh.item_id AND alert.kind = fresh.kind
        AND (
            alert.supplier_id, alert.on_hand, alert.inventory_position, alert.reorder_point,
            alert.order_quantity, alert.days_of_cover, alert.stockout_date
        ) IS DISTINCT FROM (
            fresh.supplier_id, fresh.on_hand, fresh.inventory_position, fresh.reorder_point,
            fresh.order_quantity, fresh.days_of_cover, fresh.stockout_date
        )
),
opened AS (
    INSERT INTO planner.alerts (
        item_id, kind, supplier_id, on_hand, inventory_position, reorder_point, order_quantity,
        days_of_cover, stockout_date, opened_by_run
    )
    SELECT *, %(run_id)s FROM called_for
    WHERE NOT EXISTS (
        SELECT FROM planner.alerts
        WHERE state <> 'resolved' AND item_id = called_for.item_id AND kind = called_for.kind
    )
    ORDER BY item_id, kind
    RETURNING id
)
SELECT (SELECT count(*) FROM opened) AS opened, (SELECT count(*) FROM resolved) AS resolved
