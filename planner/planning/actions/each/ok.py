"""No other action applies."""

import numpy as np

from planner.planning.actions.action import (
    Action,
    PlanRow,
    position_in_words,
    reorder_point_in_words,
)


def _verdict(row: PlanRow) -> str:
    words = f"Nothing to do. {position_in_words(row)}, against {reorder_point_in_words(row)}."
    is_held_down = row["most_that_sells"] == 0 and row["inventory_position"] <= row["reorder_point"]
    return f"{words} More would not sell in time." if is_held_down else words


ACTION = Action(
    label="OK",
    colour="green",
    applies=lambda now: np.ones(len(now.items), dtype=bool),
    precedence=100,
    urgency=20,
    verdict=_verdict,
)
