-- The SKUs that have each of the words in their code or name.
SELECT coalesce(array_agg(id), '{}') FROM planner.skus
WHERE key || ' ' || planner.code_key(coalesce(name, '')) LIKE ALL (ARRAY(
    SELECT '%%' || regexp_replace(planner.code_key(word), '[\\%%_]', '\\\&', 'g') || '%%'
    FROM unnest(%(words)s::text[]) AS word
))
