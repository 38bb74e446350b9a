-- The SKUs that have each of the words in their code or name.
SELECT coalesce(array_agg(id), '{}') FROM planner.skus
WHERE concat(key, ' ', CASE
    WHEN octet_length(name) = length(name) THEN lower(name COLLATE "C")  -- ASCII, five times as fast
    ELSE planner.code_key(name)
END) LIKE ALL (ARRAY(
    SELECT '%%' || regexp_replace(planner.code_key(word), '[\\%%_]', '\\\&', 'g') || '%%'
    FROM unnest(%(words)s::text[]) AS word
))
