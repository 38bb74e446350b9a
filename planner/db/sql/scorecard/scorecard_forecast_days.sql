SELECT item_id, forecast_on AS day FROM planner.scorecard_items WHERE month = %(first)s
