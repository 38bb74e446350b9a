"""A replaced SKU is never bought: its successor is."""

from planner.planning.actions.action import Action

ACTION = Action(
    label="Replaced",
    colour="grey",
    applies=lambda now: (now.items.role == "replaced") & (now.sent.own_code == 0),
    precedence=-10,
    urgency=40,
    verdict=lambda _: "It is replaced. Its demand and its stock count for its successor.",
)
