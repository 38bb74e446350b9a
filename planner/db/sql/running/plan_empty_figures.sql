-- Stock figures of zero or less that may still hold on the day `since`, each with the next figure.
SELECT item_id, day, on_hand,
    CASE WHEN next_empty = day + 1 THEN next_empty ELSE (
        SELECT min(day) FROM planner.stock_figures AS later
        WHERE later.item_id = empty.item_id AND later.day > empty.day AND later.day <= %(as_of)s
    ) END AS next_figure
FROM (
    SELECT item_id, day, on_hand, lead(day) OVER (PARTITION BY item_id ORDER BY day) AS next_empty
    FROM planner.stock_figures
    WHERE item_id = ANY (block.item_ids) AND on_hand <= 0 AND day <= %(as_of)s
) AS empty
WHERE next_empty IS NULL OR next_empty > %(since)s
