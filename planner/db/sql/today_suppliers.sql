-- The unresolved alerts of each supplier, the snoozed ones apart, most urgent supplier first.
SELECT suppliers.supplier, totals.*
FROM (
    SELECT coalesce(alert.supplier_id, 0) AS supplier_id, state = 'snoozed' AS snoozed,
        count(*) FILTER (WHERE kind = 'buy') AS to_buy,
        count(*) FILTER (WHERE kind = 'expedite') AS to_expedite,
        count(*) FILTER (WHERE kind = 'buy' AND unit_cost IS NULL) AS without_cost,
        -- Each line in whole cents, as on the buy list.
        coalesce(
            sum(round(alert.order_quantity::numeric * unit_cost::numeric, 2)) FILTER (WHERE kind = 'buy'),
            0
        ) AS cost,
        min(alert.stockout_date) AS stockout_date, min(alert.days_of_cover) AS days_of_cover
    FROM planner.alerts AS alert
    JOIN planner.item_plans AS plan USING (item_id)
    WHERE run_id = %(run_id)s AND state <> 'resolved'
        AND (%(location)s::text IS NULL
            OR item_id IN (SELECT item_id FROM planner.item_codes WHERE location = %(location)s))
    GROUP BY 1, 2
) AS totals
LEFT JOIN planner.suppliers ON suppliers.id = totals.supplier_id
ORDER BY stockout_date, days_of_cover, suppliers.key
