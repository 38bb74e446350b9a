"""A source and the locations that it supplies: what they mean for it, and what it can send."""

import numpy as np

from planner.planning.arrays import TOLERANCE, Flags, Floats, Ints, tidy, totals
from planner.planning.forecast.path import DemandPath
from planner.planning.inputs import Items

MOST_DAYS = 3650
HALVINGS = 45


def most_for_source(items: Items, demand: DemandPath, days: Floats) -> Floats:
    """What each shop sells in its source's `days` to cover. 0 for other items.

    A shop counts for no more than that at its source, so that it cannot hide the others' need.
    """
    shops, most = np.flatnonzero(items.is_shop), np.zeros(len(items))
    most[shops] = demand[shops].over(days[items.row_of(items.source_id[shops])])
    return most


def downstream_positions(
    items: Items, position: Floats, reorder_point: Floats, most: Floats
) -> Floats:
    """What each source's shops have above their reorder points, up to `most`, or lack.

    It is NaN for other items. `position` is without this, which a shop may have too.
    """
    shops = np.flatnonzero(items.is_shop)
    source, found = items.row_of(items.source_id[shops]), np.zeros(len(items))
    while True:  # once for each level of the tree
        above = np.minimum((position + found - reorder_point)[shops], most[shops])
        before, found = found, tidy(totals(source, np.nan_to_num(above), len(items)))
        if (found == before).all():
            return np.where(items.is_source, found, np.nan)


def transfers(
    items: Items,
    is_due: Flags,
    free: Floats,
    wanted: Floats,
    position: Floats,
    demand: DemandPath,
    step: Floats,
) -> Floats:
    """What each item's source can send of what it wants, out of the stock that it has `free`."""
    shops, sent = np.flatnonzero(items.is_shop & is_due), np.zeros(len(items))
    shops = shops[np.argsort(items.key[shops])]  # which settles ties
    source = items.row_of(items.source_id[shops])
    sent[shops] = share_out(
        source, free, wanted[shops], position[shops], demand[shops], step[shops]
    )
    return sent


def share_out(
    source: Ints, free: Floats, wanted: Floats, position: Floats, demand: DemandPath, step: Floats
) -> Floats:
    """What each shop gets, in whole steps. Scarce stock brings them to equal days of cover.

    >>> flat = DemandPath.flat(np.array([10.0, 5]))
    >>> wanted, position = np.array([[80.0, 45], [30, 10]])
    >>> share_out(np.array([0, 0]), np.array([50.0]), wanted, position, flat, np.ones(2))
    array([30., 20.])
    """
    sent = wanted.copy()
    scarce = (tidy(totals(source, wanted, len(free))) > free)[source]
    source, wanted, position, step = source[scarce], wanted[scarce], position[scarce], step[scarce]
    demand = demand[scarce]

    def to_last(days: Floats) -> Floats:
        """Below 0 days it is a part of what is owed, and above the most, of all that is wanted."""
        enough = np.clip(demand.over(days.clip(0, MOST_DAYS)) - position, 0, wanted)
        beyond: Floats = (wanted - enough) * (days - MOST_DAYS).clip(0)
        return np.asarray(enough * (1 + days.clip(-1, 0)) + beyond)

    low, high = np.full(len(free), -1.0), np.full(len(free), MOST_DAYS + 1.0)
    for _ in range(HALVINGS * bool(len(source))):
        middle = (low + high) / 2
        fits = totals(source, to_last(middle[source]), len(free)) <= free
        low, high = np.where(fits, middle, low), np.where(fits, high, middle)
    whole = np.floor(to_last(low[source]) / step + TOLERANCE) * step

    # What rounding has left goes, a step each, to those that would run out first.
    one_more = np.where(tidy(whole + step) <= wanted, step, 0)
    order = np.lexsort((demand.days_to_sell(position + whole).round(6), source))
    so_far = np.cumsum(one_more[order])
    so_far -= (so_far - one_more[order])[np.searchsorted(source[order], source[order])]
    left = free - totals(source, whole, len(free))
    whole[order] += one_more[order] * (so_far.round(6) <= left.round(6)[source[order]])
    sent[scarce] = tidy(whole)
    return sent
