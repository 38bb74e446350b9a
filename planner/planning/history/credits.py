"""A credit cancels the sale that it reverses, which may lie days or weeks before it."""

import numpy as np

from planner.planning.arrays import TOLERANCE, Floats, item_days, tidy
from planner.planning.demand import Demand
from planner.planning.periods import each_day

LONGEST_DELAY_DAYS = 92


def net_of_credits(demand: Demand) -> Floats:
    """What each row sold for good. A row of less than nothing is a credit, and itself sells 0.

    It is taken off the earlier sale that is nearest to it in size and no smaller, and of two such
    the later. With no such sale it cancels nothing.

    >>> day = np.arange(5)
    >>> net_of_credits(Demand(0 * day, day, day, np.array([510.0, 900, 8, -500, -2000])))
    array([ 10., 900.,   8.,   0.,   0.])
    """
    if not len(credits := demand.credits):
        return demand.quantity  # not a copy
    sold = np.maximum(demand.quantity, 0)
    item, earliest_day = demand.item[credits], demand.day[credits] - LONGEST_DELAY_DAYS
    earliest = np.searchsorted(item_days(demand.item, demand.day), item_days(item, earliest_day))
    # Two credits must not cancel the same units, so each item's are taken in turn.
    turn = np.arange(len(credits)) - np.searchsorted(item, item)
    for now in np.split(np.argsort(turn, kind="stable"), np.cumsum(np.bincount(turn))[:-1]):
        credit, sale = each_day(earliest[now], credits[now] - 1)  # every pair that could match
        left = sold[sale] + demand.quantity[credits[now]][credit]
        possible = left > -TOLERANCE
        credit, sale, left = credit[possible], sale[possible], left[possible]
        order = np.lexsort((-sale, left, credit))
        best = order[np.diff(credit[order], prepend=-1) != 0]
        sold[sale[best]] = tidy(np.maximum(left[best], 0))
    return sold
