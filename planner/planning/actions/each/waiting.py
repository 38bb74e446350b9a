"""A supplied location has fallen to its reorder point, and its source has none of its code."""

from planner.planning.actions.action import (
    Action,
    PlanRow,
    position_in_words,
    reorder_point_in_words,
)
from planner.presenting.words import figure


def _verdict(row: PlanRow) -> str:
    source = f"{row['from_location']} has nothing to send here"
    if others := row["sent_otherwise"]:
        source = (
            f"{row['from_location']} is to send {figure(others)} in kits or under a replaced code, "
            "which are on the list of transfers"
        )
    return (
        f"Waiting: {source}. {position_in_words(row)}, at or below {reorder_point_in_words(row)}."
    )


ACTION = Action(
    label="Waiting",
    colour="amber",
    applies=lambda now: now.is_due & now.items.is_supplied,
    precedence=12,
    urgency=4,
    verdict=_verdict,
)
