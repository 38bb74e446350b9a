"""A source and the locations that it supplies: what they mean for it, and what it can send."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from planner.planning.arrays import TOLERANCE, Flags, Floats, Ints, tidy, totals
from planner.planning.flows import Flows
from planner.planning.forecast.path import DemandPath, Span
from planner.planning.inputs import Items

MOST_DAYS = 3650
HALVINGS = 45
FEW_SHOPS = 200


@dataclass(frozen=True)
class Routes:
    """Arguments and results have a row for every item."""

    shops: Ints
    source: Ints  # of each
    sources: Ints  # each of those once
    place: Ints  # of each shop's source among them
    depth: int  # the most steps from a shop to the location that buys for it

    @classmethod
    def of(cls, items: Items) -> "Routes":
        shops = np.flatnonzero(items.is_shop)
        source = items.row_of(items.source_id[shops])
        depths = Flows.one_to_one(shops, source).depths(len(items))
        sources, place = np.unique(source, return_inverse=True)
        return cls(shops, source, sources, place, int(depths.max(initial=0)))

    def to_shops(self) -> Flows:
        return Flows.one_to_one(self.source, self.shops)

    def sold_in_sources_days(self, demand: DemandPath, days: Floats, after: Span = 0) -> Floats:
        """What each shop sells in so many days of its source. 0 for other items.

        Over the source's days to cover, it is the most that a shop counts for there, so that it
        cannot hide the others' need.
        """
        sold = demand.over(days[..., self.source], after, self.shops)
        most = np.zeros((*sold.shape[:-1], len(demand)))
        most[..., self.shops] = sold
        return most

    def downstream(self, position: Floats, reorder_point: Floats, most: Floats) -> Floats:
        """What each source's shops have above their reorder points, up to `most`, or lack.

        It is 0 for other items. `position` is without this, which a shop may have too.
        """
        found = np.zeros(len(position))
        for _ in range(self.depth):
            above = np.minimum(position + found - reorder_point, most)[self.shops]
            above[np.isnan(above)] = 0
            found[self.sources] = tidy(totals(self.place, above, len(self.sources)))
        return found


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
    alone = scarce & (np.bincount(source)[source] == 1)
    sent[alone] = tidy(np.floor(free[source[alone]] / step[alone] + TOLERANCE) * step[alone])
    if not (scarce := scarce & ~alone).any():
        return sent
    source, wanted, position, step = source[scarce], wanted[scarce], position[scarce], step[scarce]
    demand = demand[scarce]
    sources, source = np.unique(source, return_inverse=True)
    free = free[sources]

    def to_last(days: Floats) -> Floats:
        """Below 0 days it is a part of what is owed, and above the most, of all that is wanted."""
        within = np.minimum(np.maximum(days, 0), MOST_DAYS)
        enough = np.minimum(np.maximum(demand.over(within) - position, 0), wanted)
        beyond: Floats = (wanted - enough) * (days - within)
        return np.asarray(np.where(days < 0, enough * (1 + days), enough + beyond))

    whole = _at_equal_cover(to_last, source, free, step)

    # What rounding has left goes, a step each, to those that would run out first.
    one_more = np.where(tidy(whole + step) <= wanted, step, 0)
    order = np.lexsort((demand.days_to_sell(position + whole).round(6), source))
    so_far = np.cumsum(one_more[order])
    so_far -= (so_far - one_more[order])[np.searchsorted(source[order], source[order])]
    left = free - totals(source, whole, len(free))
    whole[order] += one_more[order] * (so_far.round(6) <= left.round(6)[source[order]])
    sent[scarce] = tidy(whole)
    return sent


def _at_equal_cover(
    to_last: Callable[[Floats], Floats], source: Ints, free: Floats, step: Floats
) -> Floats:
    """The whole steps that each shop gets at the most days that its source can bring them all to.

    The range of days is halved until that no longer changes them. With few shops, it is quicker to
    halve it several times at once. Grids are of trials by shops, or by sources.
    """
    halvings, shops = 5 if len(source) < FEW_SHOPS else 1, np.arange(len(source))
    trials = np.arange(2**halvings + 1)[:, None]
    cell = (trials * len(free) + source).ravel()
    ticks, tick_days = np.zeros(len(free), np.int64), (MOST_DAYS + 2) / 2**HALVINGS
    for left in range(HALVINGS - halvings, -1, -halvings):
        needed = to_last((ticks[source] + (trials << left)) * tick_days - 1)
        in_all = totals(cell, needed.ravel(), len(trials) * len(free)).reshape(-1, len(free))
        last_that_fits = (in_all[1:-1] <= free).sum(axis=0)
        ticks += last_that_fits << left
        ends = needed[last_that_fits[source] + np.arange(2)[:, None], shops]
        low, high = np.floor(ends / step + TOLERANCE)
        if (low == high).all():
            break
    whole: Floats = low * step
    return whole
