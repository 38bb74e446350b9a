"""Each item's levels on later days, by the run's own formulas."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from planner.planning.arrays import Columns, Flags, Floats, Ints, Texts, ratio
from planner.planning.forecast.features import Features
from planner.planning.forecast.path import DemandPath
from planner.planning.history.statistics import DemandStatistics
from planner.planning.levels.levels import Claimed, batch, formula_safety_stock, order_levels
from planner.planning.settings.definitions import ItemSettings
from planner.planning.situation import Today
from planner.planning.supply.lead_times import LeadTimes, protection_days
from planner.planning.terms import LONGEST_CLOSURE

CELLS_AT_ONCE = 75_000  # of a grid of days by items, which then stays in the processor's cache
FEWEST_DAYS_AT_ONCE = 7


@dataclass(frozen=True)
class LaterLevels:
    """Of each item, on one day."""

    reorder_point: Floats
    order_up_to: Floats
    most_for_source: Floats


@dataclass(frozen=True)
class _Basis(Columns):
    """What the levels of some items rest on."""

    row: Ints
    method: Texts
    path: DemandPath
    in_batches: DemandPath
    statistics: DemandStatistics
    lead: LeadTimes
    settings: ItemSettings
    unit_cost: Floats
    # Today's, before any allowance for today's stock.
    raw_safety_stock: Floats
    lead_time_demand: Floats
    by_chance: Floats  # the share of its variance that is from whether it sells, and not how much

    def levels(self, days: Ints, closed: Floats, claimed: Claimed | None) -> tuple[Floats, Floats]:
        """`days` is a column, and the rest broadcast to those days by these items."""
        lead = replace(self.lead, closed_days=closed)
        to_cover = protection_days(lead, self.settings)
        daily = self.path.mean(to_cover, after=days)
        demand = daily * to_cover
        raw = formula_safety_stock(self.method, daily, self.statistics, lead, self.settings)
        raw = np.where(np.isnan(raw), self._calibrated(demand), raw)
        units = batch(self.in_batches, to_cover, self.unit_cost, self.settings, after=days)
        found = order_levels(demand, raw, units, self.settings, claimed)
        return found.reorder_point, found.order_up_to

    def _calibrated(self, demand: Floats) -> Floats:
        """The model is not fitted again, so its safety stock is scaled.

        In a busy season a slow item sells more often, and its variance grows with the mean. A fast
        one sells more at a time, and its deviation does.
        """
        growth = ratio(demand, self.lead_time_demand, 1)
        more_often = self.raw_safety_stock * np.sqrt(growth)
        scaled = more_often * np.sqrt(self.by_chance + (1 - self.by_chance) * growth)
        # Out of season, today's may be little more than a rounding.
        return np.minimum(scaled, np.maximum(more_often, demand))


class ComingLevels:
    """Most levels never move, so only the others are worked out again."""

    def __init__(self, today: Today, last_day: int) -> None:
        now, sized, figures = today.now, today.sized, today.chunk.figures
        self._now, self._path, self._promises = now, sized.coming.path, sized.promises
        self._days = last_day
        raw = sized.levels.raw_safety_stock + sized.columns["lost_before_arrival"]
        every = _Basis(
            np.arange(len(figures)), figures.method, self._path, sized.in_batches, figures.demand,
            now.lead, now.settings, now.items.unit_cost, raw, sized.levels.lead_time_demand,
            _by_chance(figures.features, sized.columns["demand_dispersion"]),
        )  # fmt: skip
        self._open = np.zeros(len(every))
        self._steady = every.levels(np.zeros((1, 1), np.int64), self._open, None)

        self._usual_days = protection_days(replace(now.lead, closed_days=self._open), now.settings)
        supplier_id, reach = now.items.bought_from, self._usual_days + last_day
        closes = now.suppliers.closed_ahead(supplier_id, now.as_of, reach) > 0
        self._has_closures, self._has_claims = closes.any(), len(self._promises.items) > 0
        moves = self._path.is_shaped
        moves[self._promises.items] = True
        self._moving = _some(every, moves)
        self._moving_or_closing = _some(every, moves | closes) if closes.any() else self._moving

    def each_day(self) -> Iterator[LaterLevels]:
        """From the run's date on. A day's arrays may be written over for the next."""
        of_all_items = self._has_closures or self._has_claims or len(self._now.routes.shops) > 0
        for days in in_blocks(self._days, len(self._open if of_all_items else self._moving)):
            rows, points, up_tos, most = self._of_moving_items(days)
            if len(rows) == len(self._open):
                yield from map(LaterLevels, points, up_tos, most)
                continue
            point, up_to = (each.flatten() for each in self._steady)
            for place in range(len(days)):
                point[rows], up_to[rows] = points[place], up_tos[place]
                yield LaterLevels(point, up_to, most[place])

    def _of_moving_items(self, days: Ints) -> tuple[Ints, Floats, Floats, Floats]:
        """Their rows, their two levels as grids of days by those, and `most_for_source` of all."""
        closed, moving = self._open, self._moving
        if self._has_closures and (ahead := self._closed_days(days)).any():
            closed, moving = ahead, self._moving_or_closing
        to_cover = np.broadcast_to(self._usual_days + closed, (len(days), len(self._open)))
        most = self._most_for_source(days, to_cover)
        claimed = None
        if self._has_claims:
            promises = self._promises.during(days[0], days[-1], to_cover.max())
            each = map(promises.claimed, days.tolist(), to_cover)
            claimed = Claimed.joined([of_a_day[None] for of_a_day in each])
            if most.size:
                most += [promises.for_sources(day, len(self._open)) for day in days.tolist()]
        if len(moving) < len(self._open):
            closed, claimed = closed[..., moving.row], claimed[:, moving.row] if claimed else None
        levels = moving.levels(days[:, None], closed, claimed)
        points, up_tos = (np.broadcast_to(each, (len(days), len(moving))) for each in levels)
        return moving.row, points, up_tos, most

    def _most_for_source(self, days: Ints, to_cover: Floats) -> Floats:
        routes = self._now.routes
        if not len(routes.shops):
            return np.zeros((len(days), 0))
        return routes.sold_in_sources_days(self._path, to_cover, days[:, None])

    def _closed_days(self, days: Ints) -> Floats:
        """Worked out once for all the items with the same supplier and days to cover."""
        now = self._now
        alike = now.items.bought_from << 20 | self._usual_days.astype(np.int64)
        _, first, group = np.unique(alike, return_index=True, return_inverse=True)
        supplier, to_cover = now.items.bought_from[first], self._usual_days[first]
        closed = now.suppliers.closed_ahead(supplier, now.as_of + days[:, None], to_cover)
        return np.minimum(closed, LONGEST_CLOSURE).take(group, axis=1)


def in_blocks(days: int, items: int) -> list[Ints]:
    """The first so many days, in blocks that are worked out together."""
    at_once = max(CELLS_AT_ONCE // max(items, 1), FEWEST_DAYS_AT_ONCE)
    return np.split(np.arange(days), range(at_once, days, at_once))


def _by_chance(features: Features, dispersion: Floats) -> Floats:
    """`dispersion` is variance over mean, in the user's units."""
    of_occurrence = 1 + features.order_size * (1 - features.occurrence[:, -1])
    return ratio(of_occurrence * features.unit, dispersion, 1).clip(0, 1)


def _some(every: _Basis, rows: Flags) -> _Basis:
    """Where most are wanted, it is quicker to take them all."""
    return every if 2 * rows.sum() > len(every) else every[rows]
