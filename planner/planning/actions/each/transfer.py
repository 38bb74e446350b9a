"""A supplied location has fallen to its reorder point, and its source can send some."""

from planner.planning.actions.action import (
    Action,
    Alerting,
    PlanRow,
    position_in_words,
    reorder_point_in_words,
)
from planner.presenting.words import figure


def _verdict(row: PlanRow) -> str:
    send = f"Send {figure(row['order_quantity'])} from {row['from_location']}"
    if row["role"]:
        needs = "its parts need" if row["role"] == "kit" else "its successor needs"
        return f"{send}. They stand in for what {needs} here."
    others = row["sent_otherwise"] or 0
    if others:
        send += f", beside {figure(others)} in kits or under a replaced code"
    in_all, most = row["order_quantity"] + others, row["most_that_sells"]
    if row["inventory_position"] + in_all < row["order_up_to"] - 1e-6:
        one_more_would_expire = most is not None and in_all + (row["pack_size"] or 1) > most
        if one_more_would_expire:
            send += ", since more would not sell while it is fresh"
        else:
            send += ", which is its share of scarce stock"
    return f"{send}. {position_in_words(row)}, at or below {reorder_point_in_words(row)}."


ACTION = Action(
    label="Transfer",
    colour="red",
    applies=lambda now: now.sent.own_code > 0,
    precedence=11,
    urgency=0,
    verdict=_verdict,
    quantity=lambda now: now.sent.own_code,
    alert=Alerting("transfer", "planner transfers", recordable=True),
)
