"""Which lines to buy a person should look at before they are sent, and why."""

from dataclasses import dataclass

import numpy as np

from planner.planning.actions.action import Situation
from planner.planning.arrays import NEVER, Days, Flags, Texts, as_date, texts
from planner.planning.item_figures import ItemFigures
from planner.planning.supply.stock import STALE_DAYS

KINDS = ("one_sale", "short_history", "stale_count", "unusual_size")


@dataclass(frozen=True)
class Doubts:
    """The plan's columns. They are blank for a sound line."""

    check_kind: Texts  # one of KINDS
    check_reason: Texts
    check_day: Days  # of the sale or the count that is in doubt


def doubts(now: Situation, figures: ItemFigures, buying: Flags) -> Doubts:
    count, counted_on = len(figures), figures.items.counted_on
    found = Doubts(texts(count, ""), texts(count, ""), np.full(count, NEVER))
    for row in np.flatnonzero(buying & (now.as_of - counted_on > STALE_DAYS)):
        found.check_kind[row], found.check_day[row] = "stale_count", counted_on[row]
        found.check_reason[row] = f"It rests on a stock count of {as_date(counted_on[row])}."
    return found
