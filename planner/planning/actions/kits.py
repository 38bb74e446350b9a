"""What kits in stock are worth to their parts. A kit serves its own demand, and no loose sale."""

from dataclasses import dataclass, replace

import numpy as np

from planner.lazy import cached_property
from planner.planning.actions.action import Situation
from planner.planning.arrays import TOLERANCE, Floats, Ints, tidy
from planner.planning.forecast.path import FURTHEST_SHAPED, DemandPath
from planner.planning.supply.stock import Stock, in_stocked_kits


@dataclass(frozen=True)
class KitCover:
    """For the parts of kits that are in stock or on order."""

    rows: Ints
    demand: DemandPath
    step: Floats
    on_hand: DemandPath  # of each part's demand, what the kits on the shelf will serve
    position: DemandPath  # and with those on order

    @classmethod
    def of(cls, now: Situation) -> "KitCover":
        rows = np.flatnonzero(in_stocked_kits(now.items, now.stock, now.network))
        on_hand = now.stock.passed_on(now.items.reserved)
        position = on_hand + now.stock.on_order + now.stock.linked_on_order
        served = _served(now, on_hand, rows), _served(now, position, rows)
        return cls(rows, now.demand[rows], now.settings.rounding[rows], *served)

    @cached_property
    def last_day(self) -> int:
        """On which any kit serves a sale. -1 if none does."""
        return int(np.flatnonzero(np.diff(self.position.added).any(axis=0)).max(initial=-1))

    def in_position(self, loose: Floats, reorder_point: Floats, day: int = 0) -> Floats:
        """Kits count for as long as the loose parts last beside them.

        They count at least for their part of the reorder point, which is there for their demand
        too. Arrays have a row for each of these parts.
        """
        lasts = _lasts(self._left_to_loose_parts, self.position, loose, day)
        days = np.maximum(lasts, _days_to_sell(self.demand, reorder_point, day))
        return _until(self.position, days, self.step, day)

    def in_orders(self, counted: Floats, point: Floats, up_to: Floats, day: int = 0) -> Floats:
        """What kits will serve of the order-up-to level, beyond what they are `counted` for."""
        served = _until(self.position, _days_to_sell(self.demand, up_to, day), self.step, day)
        return tidy(np.minimum(np.fmax(served - counted, 0), up_to - point))

    def counted_in(self, now: Situation) -> Situation:
        rows, stock, reserved = self.rows, now.stock, now.items.reserved
        if not len(rows):
            return now
        lasts = _lasts(
            _left(self.demand, self.on_hand), self.on_hand, stock.free(reserved)[rows], 0
        )
        on_hand = _until(self.on_hand, lasts, self.step, 0)
        in_all = self.in_position(stock.position(reserved)[rows], now.levels.reorder_point[rows])
        linked_on_hand, linked_on_order = stock.linked_on_hand.copy(), stock.linked_on_order.copy()
        linked_on_hand[rows] += on_hand
        linked_on_order[rows] += in_all - on_hand
        stock = replace(stock, linked_on_hand=linked_on_hand, linked_on_order=linked_on_order)
        return replace(now, stock=stock)

    def left_out_of_orders(self, now: Situation, loose: Stock) -> Situation:
        rows, levels, reserved = self.rows, now.levels, now.items.reserved
        if not len(rows):
            return now
        counted = (now.stock.position(reserved) - loose.position(reserved))[rows]
        covered = np.zeros(len(now.items))
        covered[rows] = self.in_orders(
            counted, levels.reorder_point[rows], levels.order_up_to[rows]
        )
        levels = replace(levels, order_up_to=tidy(levels.order_up_to - covered))
        return replace(now, levels=levels, covered_by_kits=covered)

    @cached_property
    def _left_to_loose_parts(self) -> DemandPath:
        return _left(self.demand, self.position)


def _served(now: Situation, held: Floats, parts: Ints) -> DemandPath:
    """Each kit serves its demand from its stock, after the kits that hold it have served theirs."""
    kits = np.flatnonzero((now.items.role == "kit") & (held > 0))
    if not (len(parts) and len(kits)):
        return DemandPath.flat(np.zeros(len(parts)))
    from_kits = now.network.parts[np.isin(now.network.parts.item, kits)].matrix(len(held))[:, kits]
    # Each grid is of kits by days, and adds up from the first day on.
    asked = np.cumsum(now.demand_with_shops[kits].daily(FURTHEST_SHAPED), axis=1)
    served = np.zeros(asked.shape)
    while True:  # once for each level of kits
        before, served = served, np.clip(asked - from_kits[kits] @ served, 0, held[kits, None])
        if (served == before).all():
            return DemandPath.adding(
                np.zeros(len(parts)), np.pad(from_kits[parts] @ served, ((0, 0), (1, 0)))
            )


def _left(demand: DemandPath, served: DemandPath) -> DemandPath:
    rest = demand.daily(FURTHEST_SHAPED) - served.daily(FURTHEST_SHAPED)
    return DemandPath.of(rest.round(9).clip(0), demand.rate)


def _lasts(rest: DemandPath, served: DemandPath, loose: Floats, day: int) -> Floats:
    """The days until the loose parts run out. If the kits end on that day too, all of it."""
    days = _days_to_sell(rest, loose, day)
    whole = np.floor(days + TOLERANCE) + 1
    return np.where(served.over(FURTHEST_SHAPED, after=day + whole) > TOLERANCE, days, whole)


def _days_to_sell(demand: DemandPath, units: Floats, day: int) -> Floats:
    days = demand.days_to_sell(units, day)
    return np.where(np.isnan(days), FURTHEST_SHAPED, days)


def _until(served: DemandPath, days: Floats, step: Floats, day: int) -> Floats:
    """In whole steps, unless that is all that they serve."""
    units, in_all = served.over(days, day).round(6), served.over(FURTHEST_SHAPED, day).round(6)
    return tidy(np.where(units < in_all, np.floor(units / step + TOLERANCE) * step, units))
