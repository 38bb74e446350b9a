-- An item that has to stay does not keep the period of demand that is gone.
UPDATE planner.items SET demand_period = DEFAULT
WHERE demand_period <> 'day' AND id IN (
    SELECT generate_series(lower(span), upper(span) - 1) FROM planner.journal_ids, unnest(ids) AS span
    WHERE entry_id = %(entry_id)s AND table_name = 'items' AND change = 'added'
) AND NOT EXISTS (SELECT FROM planner.demand_observations WHERE item_id = items.id)
