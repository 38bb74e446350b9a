-- Block by block through the primary key. The OFFSET makes each a look-up, so that the server never
-- scans the history behind it.
DELETE FROM {table} AS doomed
USING pg_temp.days_to_delete AS own, LATERAL (
    SELECT stored.ctid AS place FROM {table} AS stored
    WHERE stored.item_id = own.item_id AND {part} = own.part AND {is_own}
        AND stored.day >= planner.block_start(block) AND stored.day < planner.block_start(block + 1)
        AND days & planner.day_bit(stored.day) <> 0
    OFFSET 0
) AS found
WHERE table_name = {table_name} AND doomed.ctid = found.place
