SELECT id FROM planner.alerts WHERE item_id = %(item_id)s AND state <> 'resolved' ORDER BY kind
