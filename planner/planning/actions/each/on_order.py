"""Stock is below the reorder point, and enough is on its way."""

from planner.planning.actions.action import Action, reorder_point_in_words

ACTION = Action(
    label="On order",
    colour="blue",
    applies=lambda now: now.below_reorder_point & (now.orders_coming > 0),
    precedence=30,
    urgency=10,
    verdict=lambda row: (
        f"Nothing to do. Stock is below {reorder_point_in_words(row)}, but open orders cover it."
    ),
)
