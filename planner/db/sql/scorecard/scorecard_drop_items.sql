DELETE FROM planner.scorecard_items WHERE month = %(month)s AND item_id = ANY (%(item_ids)s::integer[])
