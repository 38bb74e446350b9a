-- A source that has given lines of an order with this number.
SELECT min(name) FROM planner.source_rows JOIN planner.source_settings ON source_settings.id = source_id
WHERE kind = 'orders' AND po_key = planner.code_key(%(po)s) AND gone_in IS NULL
