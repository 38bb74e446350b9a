"""An order is overdue, or due after stock runs out with the orders that are due before it."""

from planner.planning.actions.action import Action, Alerting, Situation
from planner.planning.arrays import Flags, totals

REASON = "An open order is overdue, or is due after stock runs out."


def _applies(now: Situation) -> Flags:
    return totals(now.orders.item, now.is_late, len(now.items)) > 0


ACTION = Action(
    label="Expedite",
    colour="amber",
    applies=_applies,
    precedence=20,
    urgency=0,
    verdict=lambda _: f"Expedite. {REASON}",
    alert=Alerting("expedite", "planner order chase", aside=REASON),
)
