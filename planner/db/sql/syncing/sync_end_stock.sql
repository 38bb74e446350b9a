-- An item that the source no longer lists has none, even if its whole location has gone.
INSERT INTO planner.stock_figures (item_id, day, on_hand)
SELECT items.id, greatest(latest.day, %(day)s), 0
FROM pg_temp.gone JOIN planner.items ON (items.sku_id, location_id) = (gone.sku_id, other_id),
LATERAL (SELECT * FROM planner.stock_figures WHERE item_id = items.id ORDER BY day DESC LIMIT 1) AS latest
WHERE (latest.on_hand, latest.reserved, latest.incoming) <> (0, 0, 0)
ON CONFLICT (item_id, day) DO UPDATE SET on_hand = 0, reserved = 0, incoming = 0, lots = NULL
