"""A kit is never bought: its components are."""

from planner.planning.actions.action import Action

ACTION = Action(
    label="Kit",
    colour="grey",
    applies=lambda now: (now.items.role == "kit") & (now.sent.own_code == 0),
    precedence=-10,
    urgency=40,
    verdict=lambda _: "It is a kit. Its demand counts for its components, and its stock serves it.",
)
