SELECT as_of, made_on FROM planner.scorecard_lists
