"""What kits in stock are worth to their parts. A kit serves its own demand, and no loose sale."""

from dataclasses import dataclass, replace

import numpy as np

from planner.planning.actions.action import Situation
from planner.planning.arrays import TOLERANCE, Floats, Ints, tidy
from planner.planning.forecast.path import FURTHEST_SHAPED, DemandPath
from planner.planning.supply.stock import Stock, in_stocked_kits


@dataclass(frozen=True)
class KitCover:
    """For the parts of kits that are in stock or on order."""

    rows: Ints
    on_hand: DemandPath  # of each part's demand, what the kits on the shelf will serve
    position: DemandPath  # and with those on order

    @classmethod
    def of(cls, now: Situation) -> "KitCover":
        rows = np.flatnonzero(in_stocked_kits(now.items, now.stock, now.network))
        on_hand = now.stock.passed_on(now.items.reserved)
        position = on_hand + now.stock.on_order + now.stock.linked_on_order
        return cls(rows, _served(now, on_hand, rows), _served(now, position, rows))

    def counted_in(self, now: Situation) -> Situation:
        """Kits count for as long as the loose parts last beside them.

        In the position they count at least for their part of the reorder point, which is there for
        their demand too.
        """
        rows, stock = self.rows, now.stock
        if not len(rows):
            return now
        reserved, demand, step = now.items.reserved, now.demand[rows], now.settings.rounding[rows]
        on_hand = _until(
            self.on_hand, _lasts(demand, self.on_hand, stock.free(reserved)[rows]), step
        )
        lasts = _lasts(demand, self.position, stock.position(reserved)[rows])
        days = np.maximum(lasts, _days_to_sell(demand, now.levels.reorder_point[rows]))
        linked_on_hand, linked_on_order = stock.linked_on_hand.copy(), stock.linked_on_order.copy()
        linked_on_hand[rows] += on_hand
        linked_on_order[rows] += _until(self.position, days, step) - on_hand
        stock = replace(stock, linked_on_hand=linked_on_hand, linked_on_order=linked_on_order)
        return replace(now, stock=stock)

    def left_out_of_orders(self, now: Situation, loose: Stock) -> Situation:
        """Lower the order-up-to level by what kits will serve of it, beyond what they count for."""
        rows, levels, reserved = self.rows, now.levels, now.items.reserved
        if not len(rows):
            return now
        days = _days_to_sell(now.demand[rows], levels.order_up_to[rows])
        counted = (now.stock.position(reserved) - loose.position(reserved))[rows]
        covered = np.zeros(len(now.items))
        covered[rows] = np.fmax(
            _until(self.position, days, now.settings.rounding[rows]) - counted, 0
        )
        covered = tidy(np.minimum(covered, levels.order_up_to - levels.reorder_point))
        levels = replace(levels, order_up_to=tidy(levels.order_up_to - covered))
        return replace(now, levels=levels, covered_by_kits=covered)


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
            return DemandPath(
                np.zeros(len(parts)), np.pad(from_kits[parts] @ served, ((0, 0), (1, 0)))
            )


def _lasts(demand: DemandPath, served: DemandPath, loose: Floats) -> Floats:
    """The days until the loose parts run out. If the kits end on that day too, all of it."""
    rest = demand.daily(FURTHEST_SHAPED) - served.daily(FURTHEST_SHAPED)
    days = _days_to_sell(DemandPath.of(rest.round(9).clip(0), demand.rate), loose)
    whole = np.floor(days + TOLERANCE) + 1
    return np.where(served.over(FURTHEST_SHAPED, after=whole) > TOLERANCE, days, whole)


def _days_to_sell(demand: DemandPath, units: Floats) -> Floats:
    return np.nan_to_num(demand.days_to_sell(units), nan=FURTHEST_SHAPED)


def _until(served: DemandPath, days: Floats, step: Floats) -> Floats:
    """In whole steps, unless that is all that they serve."""
    units, in_all = served.over(days).round(6), served.over(FURTHEST_SHAPED).round(6)
    return tidy(np.where(units < in_all, np.floor(units / step + TOLERANCE) * step, units))
