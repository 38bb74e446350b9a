"""There is no stock figure, so nothing can be suggested."""

import numpy as np

from planner.planning.actions.action import Action, reorder_point_in_words

ACTION = Action(
    label="No stock figure",
    colour="grey",
    applies=lambda now: np.isnan(now.stock.on_hand) & ~now.items.passes_on,
    precedence=0,
    urgency=30,
    verdict=lambda row: (
        f"There is no stock figure to compare with {reorder_point_in_words(row)}. Import one."
    ),
    quantity=lambda _: np.nan,
)
