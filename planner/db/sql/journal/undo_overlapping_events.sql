SELECT DISTINCT back.name
FROM pg_temp.net_rows
JOIN planner.events AS back ON back.id = (fields ->> 'id')::bigint
JOIN planner.events AS other ON other.key = back.key AND other.id <> back.id
    AND (other.sku_id, other.category_key, other.location_id)
        IS NOT DISTINCT FROM (back.sku_id, back.category_key, back.location_id)
    AND other.start_date <= back.end_date AND other.end_date >= back.start_date
WHERE table_name = 'events' AND is_old AND other.id IN (
    SELECT (new_row ->> 'id')::bigint FROM planner.journal_rows
    WHERE table_name = 'events' AND entry_id IN (TABLE pg_temp.later)
)
