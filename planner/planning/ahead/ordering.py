"""When each item can be ordered on a later day, how much, and when that comes."""

from dataclasses import dataclass

import numpy as np

from planner.planning.actions.action import Situation
from planner.planning.actions.hubs import share_out
from planner.planning.arrays import Columns, Floats, Ints, totals
from planner.planning.formulas import order_quantity, whole_days
from planner.planning.supply.offers import by_each_route


@dataclass(frozen=True)
class Lines(Columns):
    """Planned purchases and transfers. Days are counted from the run's date."""

    item: Ints
    order_day: Ints
    due_day: Ints
    quantity: Floats
    unit_cost: Floats


class Ordering:
    """By the supplier, the lead time and the prices that the run has for each item."""

    def __init__(self, now: Situation, days: int) -> None:
        items, self._now = now.items, now
        self._supplier_id, self._lead = items.bought_from, whole_days(now.lead.avg_lead_time_days)
        suppliers, self._supplier = np.unique(self._supplier_id, return_inverse=True)
        self._takes_orders = now.suppliers.takes_orders(suppliers, now.as_of + np.arange(days))
        self._has_closures = now.suppliers.closures.height > 0
        # Order days space the orders by themselves, unless the review period is longer still.
        review = now.settings.review_days
        by_order_days = review <= now.suppliers.longest_gap(self._supplier_id)
        self._days_between = np.where(by_order_days, 1, np.maximum(whole_days(review), 1))
        self._next_chance = np.zeros(len(items), np.int64)

        its_own = now.offers[now.offers.supplier_id == self._supplier_id[now.offers.item]]
        self._has_breaks = np.bincount(its_own.item, minlength=len(items)) > 1
        self._offers = its_own[self._has_breaks[its_own.item]]
        self._rank = np.argsort(np.argsort(items.key)) if len(now.routes.shops) else self._lead
        self._source = np.where(items.is_shop, now.network.source, -1)

    def with_a_chance(self, rows: Ints, day: int) -> Ints:
        is_open = self._takes_orders[day].take(self._supplier[rows])
        may: Ints = rows[is_open & (self._next_chance[rows] <= day)]
        return may

    def due_days(self, rows: Ints, order_day: Ints) -> Ints:
        now, lead = self._now, self._lead[rows]
        due: Ints = order_day + lead
        if self._has_closures:
            delay = now.suppliers.delay(self._supplier_id[rows], now.as_of + order_day, lead)
            due += delay.astype(np.int64)
        return due

    def placed(self, rows: Ints, order_day: Ints, quantity: Floats, unit_cost: Floats) -> Lines:
        self._next_chance[rows] = order_day + self._days_between[rows]
        return Lines(rows, order_day, self.due_days(rows, order_day), quantity, unit_cost)

    def purchases(self, rows: Ints, short: Floats, most: Floats | None) -> tuple[Floats, Floats]:
        """The quantity and its unit cost. `rows` are in order, and `most` is of all items."""
        items, rounding = self._now.items, self._now.settings.rounding
        terms = items.min_order_quantity[rows], items.pack_size[rows], rounding[rows]
        quantity = order_quantity(short, *terms, None if most is None else most[rows])
        unit_cost = items.unit_cost[rows]
        if len(self._offers) and self._has_breaks[rows].any():
            of_all = np.zeros(len(items))
            of_all[rows] = short
            sellable = np.full(len(items), np.nan) if most is None else most
            offered = by_each_route(self._offers, of_all, rounding, sellable)
            taken = self._offers.is_taken[offered.row]
            place = np.searchsorted(rows, offered.item[taken])
            quantity[place], unit_cost[place] = offered.quantity[taken], offered.unit_cost[taken]
        return quantity, unit_cost

    def transfers(
        self, rows: Ints, wanted: Floats, free: Floats, position: Floats, day: int
    ) -> Floats:
        """What these items get of what they want. `free` and `position` are of all items."""
        source = self._source[rows]
        shops = np.flatnonzero(source >= 0)
        source, got = source[shops], wanted.copy()
        is_scarce = totals(source, wanted[shops], len(free))[source] > free[source]
        got[shops[is_scarce]] = 0
        shops = shops[is_scarce & (free[source] > 0)]
        if len(shops):
            shops = shops[np.argsort(self._rank[rows[shops]])]  # which settles ties
            item = rows[shops]
            demand, step = self._now.demand[item].from_day(day), self._now.settings.rounding[item]
            got[shops] = share_out(
                self._source[item], free, wanted[shops], position[item], demand, step
            )
        return got
