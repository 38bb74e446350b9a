-- The lines of the buy lists that are kept: of one date, or of all.
SELECT as_of, unnest(item_ids) AS item_id, unnest(quantities) AS quantity
FROM planner.scorecard_lists WHERE as_of = coalesce(%(as_of)s, as_of)
