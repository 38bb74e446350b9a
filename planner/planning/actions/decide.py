"""What to do about each item, given its levels and its stock."""

from dataclasses import dataclass

import numpy as np

from planner.planning.actions.action import Situation
from planner.planning.actions.registry import ACTIONS, ALERTS
from planner.planning.arrays import NEVER, Days, Flags, Floats, Texts, texts

FURTHEST_DAYS = 3652


@dataclass(frozen=True)
class Decisions:
    inventory_position: Floats
    days_of_cover: Floats
    stockout_date: Days
    below_reorder_point: Flags  # means nothing without a stock figure
    action: Texts
    order_quantity: Floats
    alerts: Texts  # their kinds, with spaces between


def decide(now: Situation) -> Decisions:
    names = sorted(ACTIONS, key=lambda name: ACTIONS[name].precedence)
    applies = {name: ACTIONS[name].applies(now) for name in names}
    conditions = list(applies.values())
    alerts = texts(len(now.items), "")
    for kind in ALERTS:
        alerts[applies[kind]] += f" {kind}"
    lasts = now.demand.whole_days_to_sell(now.free_stock)
    return Decisions(
        inventory_position=now.position,
        days_of_cover=now.demand.days_to_sell(now.stock.usable),
        stockout_date=day_after(now.as_of, lasts),
        below_reorder_point=now.below_reorder_point,
        action=np.array(names, dtype=object)[np.argmax(conditions, axis=0)],
        order_quantity=np.select(conditions, [ACTIONS[name].quantity(now) for name in names]),
        alerts=alerts,
    )


def day_after(as_of: int, days: Floats) -> Days:
    """NEVER where the days are not known, or too many to matter."""
    return np.where(days <= FURTHEST_DAYS, as_of + days, NEVER).astype(np.int64)
