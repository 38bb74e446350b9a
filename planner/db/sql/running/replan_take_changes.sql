WITH taken AS (DELETE FROM planner.unplanned_changes RETURNING kind, id)
SELECT EXISTS (SELECT FROM taken WHERE kind = 'all')
        OR (SELECT currency FROM planner.run_knowledge) IS DISTINCT FROM planner.own_currency() AS of_all,
    ARRAY(
        SELECT id FROM taken WHERE kind = 'sku'
        UNION
        SELECT sku_id FROM planner.items WHERE id = ANY (ARRAY(SELECT DISTINCT id FROM taken WHERE kind = 'item'))
    ) AS sku_ids,
    ARRAY(SELECT DISTINCT id FROM taken WHERE kind = 'supplier') AS supplier_ids
