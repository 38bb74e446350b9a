"""No more is ordered than sells in time: within its shelf life, and by the last day of sale."""

from dataclasses import dataclass

import numpy as np

from planner.planning.actions.hubs import Routes
from planner.planning.arrays import NEVER, TOLERANCE, Flags, Floats, Ints, tidy
from planner.planning.dated import Dated
from planner.planning.flows import Network
from planner.planning.forecast.path import FURTHEST_SHAPED, DemandPath
from planner.planning.formulas import order_quantity
from planner.planning.inputs import Items
from planner.planning.supply.stock import left_after


@dataclass(frozen=True)
class Freshness:
    """Of the items whose orders are limited so."""

    rows: Ints
    days: Floats  # for which a delivery can be sold
    perishes: Flags
    step: Floats
    least: Floats  # that can be ordered
    owes: Flags
    demand: DemandPath  # of all items, like the next two
    dated: Dated  # the part of that which is owed, and not lost, if there is no stock
    routes: Routes

    @classmethod
    def of(
        cls,
        items: Items,
        network: Network,
        demand: DemandPath,
        dated: Dated,
        step: Floats,
        owes: Flags,
    ) -> "Freshness":
        perishes = ~np.isnan(items.shelf_life_days)
        ends = network.passed_on(items.active_until < NEVER)
        rows = np.flatnonzero((perishes | ends) & ~items.passes_on)
        days = np.nan_to_num(items.shelf_life_days[rows], nan=FURTHEST_SHAPED)
        step, routes = step[rows], Routes.of(items)
        least = order_quantity(step, items.min_order_quantity[rows], items.pack_size[rows], step)
        return cls(rows, days, perishes[rows], step, least, owes[rows], demand, dated, routes)

    def most_that_sells(self, day: int, own_position: Floats, days_to_arrive: Floats) -> Floats:
        """Of an order placed on that day. Arrays have a row for every item, and NaN is no limit."""
        rows, most = self.rows, np.full(len(own_position), np.nan)
        if not len(rows):
            return most
        fresh, left = self._fresh_and_left(day, own_position, days_to_arrive)
        whole_steps = np.floor((fresh - left).clip(0) / self.step + TOLERANCE) * self.step
        # If the least order will fit once older stock has gone, it waits for that.
        whole_steps[self.perishes & (whole_steps < self.least) & (self.least <= fresh)] = 0
        # A slow item that perishes is still stocked, though its one unit may not sell.
        is_out = self.perishes & (left <= 0) & (own_position[rows] <= 0) & (whole_steps == 0)
        most[rows] = np.where(is_out, fresh, tidy(whole_steps))
        return most

    def unsold(
        self, day: int, own_position: Floats, days_to_arrive: Floats, order: Floats
    ) -> Floats:
        """What would expire of such an order."""
        rows, waste = self.rows, np.zeros(len(order))
        fresh, left = self._fresh_and_left(day, own_position, days_to_arrive)
        waste[rows] = np.clip(order[rows] + left - fresh, 0, order[rows]) * self.perishes
        return np.nan_to_num(waste).round(6)

    def _fresh_and_left(
        self, day: int, own_position: Floats, days_to_arrive: Floats
    ) -> tuple[Floats, Floats]:
        """What sells while a delivery lasts, and the stock that is still there when it comes."""
        rows, routes, stock = self.rows, self.routes, own_position
        if len(routes.shops):  # what a shop has counts as far as it sells in that time
            until = days_to_arrive.copy()
            until[rows] += self.days
            theirs = routes.sold_in_sources_days(self.demand, until, day)
            stock = stock + routes.downstream(stock, np.zeros(len(stock)), theirs)
        arrival, owed = days_to_arrive[rows], self.dated.within(days_to_arrive, after=day)[rows]
        before = self.demand.over(arrival, day, rows) - owed
        fresh = self.demand.over(self.days, day + arrival, rows)
        return fresh, left_after(stock[rows] - owed, before, self.owes)
