"""Follow the plan day by day. Each day has a run, then its deliveries, and then its sales.

An old code's stock is its successor's from the start. Kits in stock serve their own demand first,
which spares their parts.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from planner.planning.actions.expiry import Expiring
from planner.planning.ahead.levels import ComingLevels, LaterLevels, in_blocks
from planner.planning.ahead.ordering import Lines, Ordering
from planner.planning.arrays import NEVER, Floats, Ints, totals
from planner.planning.dated import Spells
from planner.planning.formulas import DAYS_IN_A_YEAR, is_time_to_buy, whole_days
from planner.planning.periods import WEEK
from planner.planning.situation import Today
from planner.planning.supply.orders import OpenOrders
from planner.planning.supply.stock import left_after

DAYS = DAYS_IN_A_YEAR


@dataclass(frozen=True)
class Projection:
    lines: Lines  # in order of item and day
    edges: Ints  # the first day of each calendar month, and the day after the last
    # Grids of weeks or months by items. They are NaN for an item with no stock figure.
    weekly_stock: Floats  # at the start of each week
    monthly_stock: Floats  # at the end of each month
    monthly_served: Floats  # of what is sold from its shelf, or from its kits'
    monthly_asked: Floats


def project(today: Today, quantity: Floats) -> Projection:
    """`quantity` is what today's lists have for each item."""
    shelves, levels, edges = (
        _Shelves(today),
        ComingLevels(today, DAYS),
        month_edges(today.now.as_of),
    )
    weekly, monthly, served = [], [], [np.zeros(len(quantity))]
    month_ends = set((edges[1:] - 1).tolist())
    for day, (later, asked) in enumerate(zip(levels.each_day(), shelves.asked(), strict=True)):
        if day % WEEK == 0:
            weekly.append(shelves.stock(day))
        if day == 0:
            shelves.follow_the_lists(quantity)
        else:
            shelves.order(day, later)
        shelves.receive_and_sell(day, asked)
        if day in month_ends:
            monthly.append(shelves.stock(day + 1))
            served.append(shelves.served_before(day + 1))
    lines = Lines.joined(shelves.lines)
    in_few_bits = lines.item.astype(np.min_scalar_type(len(quantity)))  # which sort quicker
    return Projection(
        lines[np.argsort(in_few_bits, kind="stable")],
        edges,
        np.array(weekly),
        np.array(monthly),
        np.diff(served, axis=0),
        shelves.asked_between(edges),
    )


def month_edges(as_of: int) -> Ints:
    """
    >>> month_edges(as_of=30)[[0, 1, 2, -2, -1]]  # from 31 January 1970
    array([  0,   1,  29, 335, 365])
    """
    months = np.datetime64(as_of, "D").astype("M8[M]") + np.arange(14)
    return np.unique((months.astype("M8[D]").astype(np.int64) - as_of).clip(0, DAYS))


class _Shelves:
    """Arrays have a row for each item. Stock is NaN where none is known, or none is kept."""

    def __init__(self, today: Today) -> None:
        now, loose, promises = today.now, today.loose, today.sized.promises
        items, count = now.items, len(now.items)
        self._now, self._kits, self._promises = now, today.kits, promises
        self._ordering, self._freshness = Ordering(now, DAYS), now.freshness
        self._has_shops, self._perishes = len(now.routes.shops) > 0, now.freshness.perishes.any()
        owes = now.stock.takes_back_orders
        self._owes = owes if owes.any() else False
        self.lines: list[Lines] = []

        lots = self._expiring = _under_last_codes(today)
        # What lies on the shelf beside the usable stock, until it expires.
        self._doomed = [Spells(lots.item, np.zeros_like(lots.item), lots.last_day, lots.quantity)]
        usable = loose.free_stock - self._expiring.counted_on(0, count)
        self._usable = np.where(items.planned & ~items.passes_on, usable, np.nan)
        self._served = np.zeros(count)

        self._arriving = np.zeros((DAYS + 1, count))  # the last row is for after the year
        self._spoiling: dict[int, Floats] = {}  # what will not sell of a day's deliveries
        self._on_order = np.zeros(count)
        orders = _open_orders(today)
        np.add.at(self._arriving, (orders.due.clip(0, DAYS), orders.item), orders.quantity)
        self._on_order += totals(orders.item, orders.quantity, count)

        # A customer order is owed if there is no stock, where another sale is lost.
        dated = promises.on_top.on_shelves
        self._owed = dated[dated.quantity > 0]
        forecast = today.sized.coming.own.passed_on(now.network.parts)
        self._asked = forecast.plus(dated[dated.quantity < 0])

        kits = np.flatnonzero(items.planned & (items.role == "kit"))
        held = loose.stock.passed_on(items.reserved) + loose.stock.on_order
        self._stocked_kits = kits[held[kits] > 0]
        self._kits_held = held[self._stocked_kits]

    def asked(self) -> Iterator[Floats]:
        """Each day, in the same array. At a hub, kits that its shops use count as less than 0."""
        asked, kits = self._asked.rate.copy(), self._kits
        varying = np.union1d(np.flatnonzero(self._asked.is_shaped), kits.rows)
        for days in in_blocks(DAYS, len(varying)):
            shape = len(days), len(varying)
            grid = np.zeros(shape) + self._asked.over(1, days[:, None], varying)
            grid[:, np.searchsorted(varying, kits.rows)] -= kits.position.over(1, days[:, None])
            for of_a_day in grid:
                asked[varying] = of_a_day
                yield asked

    def asked_between(self, edges: Ints) -> Floats:
        return self._asked.plus(self._owed).over(np.diff(edges)[:, None], edges[:-1, None])

    def served_before(self, day: int) -> Floats:
        served = self._served.copy()
        served[self._kits.rows] += self._kits.position.over(day)
        return served

    def stock(self, day: int) -> Floats:
        """At the start of that day, with what is yet to expire."""
        stock, kits = self._usable.copy(), self._stocked_kits
        if len(self._doomed) > 1:
            self._doomed = [Spells.joined(self._doomed)]
        if len(self._doomed[0]):
            stock += self._doomed[0].on(day, len(stock))
        if len(kits):
            sold = self._now.demand_with_shops.over(day, rows=kits)
            stock[kits] = np.maximum(self._kits_held - sold, 0)
        return stock

    def follow_the_lists(self, quantity: Floats) -> None:
        """What is sent in kits or under an old code moves as the item that it stands in for."""
        now, items = self._now, self._now.items
        order_on = now.suppliers.next_order_day(items.bought_from, now.as_of)
        order_day = np.where(order_on < NEVER, order_on - now.as_of, 0)
        rows = np.flatnonzero(quantity > 0)
        lines = self._ordering.placed(
            rows, order_day[rows], quantity[rows], now.purchase.unit_cost[rows]
        )
        self.lines.append(lines)
        moved = np.nan_to_num(quantity) * ~items.passes_on + now.sent.other_codes
        rows = np.flatnonzero(moved > 0)
        self._expect(0, self._ordering.placed(rows, order_day[rows], moved[rows], moved[rows]))

    def order(self, day: int, levels: LaterLevels) -> None:
        """As `Situation` and the actions do."""
        point, (own, up_to) = levels.reorder_point, self._own_position(day, levels)
        position = own
        if self._has_shops:
            position = own + self._now.routes.downstream(own, point, levels.most_for_source)
        position = position.round(6)
        rows = self._ordering.with_a_chance(
            is_time_to_buy(position, point, up_to).nonzero()[0], day
        )
        most = None
        if len(rows) and len(self._freshness.rows):
            most = self._freshness.most_that_sells(day, own, self._days_to_arrive(day))
            rows = rows[most[rows] != 0]
        if not len(rows):
            return
        quantity, unit_cost = self._ordering.purchases(rows, up_to[rows] - position[rows], most)
        if self._has_shops:
            quantity = self._ordering.transfers(rows, quantity, self._free(day), position, day)
            is_sent = quantity > 0
            rows, quantity, unit_cost = rows[is_sent], quantity[is_sent], unit_cost[is_sent]
        lines = self._ordering.placed(rows, np.full(len(rows), day), quantity, unit_cost)
        self.lines.append(lines)
        self._expect(day, lines)

    def receive_and_sell(self, day: int, asked: Floats) -> None:
        self._on_order -= self._arriving[day]
        supplied = self._usable + self._arriving[day]
        if day in self._spoiling:
            supplied -= self._spoiling.pop(day)
        self._usable = left_after(supplied, asked, self._owes)
        if len(self._owed):
            owed = self._owed[self._owed.day == day]
            self._usable[owed.item] -= owed.quantity
        self._served += supplied - self._usable

    def _own_position(self, day: int, levels: LaterLevels) -> tuple[Floats, Floats]:
        """And the order-up-to level, less what kits will serve of it."""
        own, up_to, kits = self._usable + self._on_order, levels.order_up_to, self._kits
        if len(self._expiring):
            own += self._expiring.counted_on(day, len(own))
        if kits.last_day >= day:
            point, up_to = levels.reorder_point[kits.rows], up_to.copy()
            counted = kits.in_position(own[kits.rows], point, day)
            own[kits.rows] += counted
            up_to[kits.rows] -= kits.in_orders(counted, point, up_to[kits.rows], day)
        return own, up_to

    def _free(self, day: int) -> Floats:
        """What each source can send."""
        free, sources = np.zeros(len(self._usable)), self._now.routes.sources
        held_back = self._promises.held_back(day, len(free))[sources]
        free[sources] = np.fmax(self._usable[sources] - held_back, 0).round(6)
        return free

    def _days_to_arrive(self, day: int) -> Floats:
        every = np.arange(len(self._usable))
        return (self._ordering.due_days(every, np.full(len(every), day)) - day).astype(np.float64)

    def _expect(self, day: int, lines: Lines) -> None:
        if self._perishes:
            self._expect_waste(day, lines)
        cell = np.minimum(lines.due_day, DAYS) * len(self._usable) + lines.item
        np.add.at(self._arriving.ravel(), cell, lines.quantity)  # quicker than two indexes
        self._on_order[lines.item] += lines.quantity
        if self._has_shops:
            source = self._now.network.source[lines.item]
            np.subtract.at(self._usable, source[source >= 0], lines.quantity[source >= 0])

    def _expect_waste(self, day: int, lines: Lines) -> None:
        """Where a minimum or a pack has forced more than sells while it is fresh."""
        count, life = len(self._usable), self._now.items.shelf_life_days
        days, ordered = self._days_to_arrive(day), totals(lines.item, lines.quantity, count)
        days[lines.item] = lines.due_day - day
        waste = self._freshness.unsold(day, self._usable + self._on_order, days, ordered)
        lines = replace(lines, quantity=waste[lines.item])[waste[lines.item] > 0]
        for due in np.unique(lines.due_day).tolist():
            own = lines[lines.due_day == due]
            self._spoiling.setdefault(due, np.zeros(count))[own.item] += own.quantity
        last_day = lines.due_day + whole_days(life[lines.item]) - 1
        self._doomed.append(Spells(lines.item, lines.due_day + 1, last_day, lines.quantity))


def _open_orders(today: Today) -> OpenOrders:
    """With `due` counted from the run's date."""
    loose, items = today.loose, today.now.items
    unlisted = loose.stock.unlisted_orders(loose.as_of, loose.lead.avg_lead_time_days)
    orders = OpenOrders.joined([loose.orders, unlisted])
    orders = OpenOrders.joined([orders, orders.moved(loose.network.heirs(items.role))])
    return replace(orders, due=orders.due - loose.as_of)


def _under_last_codes(today: Today) -> Expiring:
    lots, heirs = today.expiring, today.now.network.heirs(today.now.items.role)
    lot, flow = heirs.from_each(lots.item)
    quantity = lots.quantity[lot] * heirs.weight[flow]
    return Expiring.joined([lots, replace(lots[lot], item=heirs.target[flow], quantity=quantity)])
