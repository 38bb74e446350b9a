"""Each item's levels on later days, by the run's own formulas."""

from dataclasses import dataclass, replace

import numpy as np

from planner.planning.arrays import Columns, Floats, Ints, Texts, ratio
from planner.planning.forecast.path import DemandPath
from planner.planning.history.statistics import DemandStatistics
from planner.planning.levels.levels import Claimed, batch, formula_safety_stock, order_levels
from planner.planning.settings.definitions import ItemSettings
from planner.planning.situation import Today
from planner.planning.supply.lead_times import LeadTimes, protection_days
from planner.planning.terms import LONGEST_CLOSURE


@dataclass(frozen=True)
class LaterLevels(Columns):
    """Grids of days by items."""

    reorder_point: Floats
    order_up_to: Floats
    most_for_source: Floats


@dataclass(frozen=True)
class _Basis(Columns):
    """What the levels of some items rest on."""

    row: Ints
    method: Texts
    path: DemandPath
    statistics: DemandStatistics
    lead: LeadTimes
    settings: ItemSettings
    unit_cost: Floats
    # Today's, before any allowance for today's stock.
    raw_safety_stock: Floats
    lead_time_demand: Floats

    def levels(self, days: Ints, closed: Floats, claimed: Claimed | None) -> tuple[Floats, Floats]:
        """`days` is a column, and the rest broadcast to those days by these items."""
        lead = replace(self.lead, closed_days=closed)
        to_cover = protection_days(lead, self.settings)
        daily = self.path.mean(to_cover, after=days)
        demand = daily * to_cover
        raw = formula_safety_stock(self.method, daily, self.statistics, lead, self.settings)
        # The model is not fitted again. A variance grows with the mean, so its safety stock does
        # with the root of that.
        calibrated = self.raw_safety_stock * np.sqrt(ratio(demand, self.lead_time_demand, 1))
        raw = np.where(np.isnan(raw), calibrated, raw)
        units = batch(self.path, to_cover, self.unit_cost, self.settings, after=days)
        found = order_levels(demand, raw, units, self.settings, claimed)
        return found.reorder_point, found.order_up_to


class ComingLevels:
    """Most levels never move, so only the others are worked out again."""

    def __init__(self, today: Today, last_day: int) -> None:
        now, sized, figures = today.now, today.sized, today.chunk.figures
        self._now, self._path, self._promises = now, sized.coming.path, sized.promises
        raw = sized.levels.raw_safety_stock + sized.columns["lost_before_arrival"]
        every = _Basis(
            np.arange(len(figures)), figures.method, self._path, figures.demand, now.lead,
            now.settings, now.items.unit_cost, raw, sized.levels.lead_time_demand,
        )  # fmt: skip
        self._open = np.zeros(len(every))
        self._steady = every.levels(np.zeros((1, 1), np.int64), self._open, None)

        self._usual_days = protection_days(replace(now.lead, closed_days=self._open), now.settings)
        closes = (
            now.suppliers.closed_ahead(
                now.items.bought_from, now.as_of, self._usual_days + last_day
            )
            > 0
        )
        self._has_closures, self._has_claims = closes.any(), len(self._promises.items) > 0
        moves = closes | self._path.added.any(axis=1)
        moves[self._promises.items] = True
        self._moving = every if 2 * moves.sum() > len(every) else every[moves]  # which is quicker

    def on(self, days: Ints) -> LaterLevels:
        count, column, rows = len(self._open), days[:, None], self._moving.row
        closed = self._closed_days(days) if self._has_closures else self._open
        to_cover = np.broadcast_to(self._usual_days + closed, (len(days), count))
        claimed = self._claimed(days, to_cover) if self._has_claims else None
        if len(rows) == count:
            levels = self._moving.levels(column, closed, claimed)
            grids = [np.broadcast_to(each, to_cover.shape) for each in levels]
        else:
            grids = [np.repeat(each.reshape(1, -1), len(days), axis=0) for each in self._steady]
            theirs = claimed[:, rows] if claimed else None
            grids[0][:, rows], grids[1][:, rows] = self._moving.levels(
                column, closed[..., rows], theirs
            )
        return LaterLevels(grids[0], grids[1], self._most_for_source(days, to_cover))

    def _most_for_source(self, days: Ints, to_cover: Floats) -> Floats:
        routes = self._now.routes
        if not len(routes.shops):
            return np.zeros((len(days), 0))
        most = routes.sold_in_sources_days(self._path, to_cover, days[:, None])
        if self._has_claims:
            most += [self._promises.for_sources(day, most.shape[1]) for day in days.tolist()]
        return most

    def _closed_days(self, days: Ints) -> Floats:
        """Worked out once for all the items with the same supplier and days to cover."""
        now = self._now
        alike = now.items.bought_from << 20 | self._usual_days.astype(np.int64)
        _, first, group = np.unique(alike, return_index=True, return_inverse=True)
        supplier, to_cover = now.items.bought_from[first], self._usual_days[first]
        closed = now.suppliers.closed_ahead(supplier, now.as_of + days[:, None], to_cover)
        return np.minimum(closed, LONGEST_CLOSURE).take(group, axis=1)

    def _claimed(self, days: Ints, to_cover: Floats) -> Claimed:
        each = map(self._promises.claimed, days.tolist(), to_cover)
        return Claimed.joined([claimed[None] for claimed in each])
