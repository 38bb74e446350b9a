"""Follow plans from day to day: order, receive, sell. Demand that finds no stock is lost."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from planner.planning.actions import hubs
from planner.planning.arrays import NEVER, Flags, Floats, Ints, tidy, totals
from planner.planning.forecast.path import DemandPath
from planner.planning.formulas import is_time_to_buy, order_quantity
from planner.planning.replay.past_plans import Levels, Stretch
from planner.planning.replay.sales import Sales
from planner.planning.supply.stock import left_after


@dataclass(frozen=True)
class Ledger:
    """What happened. Each is a grid of items by days."""

    ordered: Floats  # from a supplier, or sent from the item's source
    position: Floats  # stock and open orders, with that day's
    # Of that day's order. A shop whose source is short needs its delivery before that is sent.
    needed_on: Ints
    arrives_on: Ints
    served: Floats
    held: Floats  # at night. What is on its way from a source is owned, and so counts.


def follow(sales: Sales, stretches: Sequence[Stretch], way: str) -> Ledger:
    """Order whatever the levels of one way to plan call for."""
    shelves = _Shelves(sales)
    for stretch in stretches:
        levels = stretch.levels[way]
        shelves.open_new(stretch, levels)
        for day in stretch.days:
            shelves.order(day, stretch, levels)
            shelves.sell(day)
    return shelves.ledger


class _Shelves:
    def __init__(self, sales: Sales) -> None:
        self.items, self.asked = sales.inputs.items, sales.asked
        count, days = self.asked.shape
        self.days = days
        self.is_shop = self.items.is_shop
        self.has_shops, self.routes = bool(self.is_shop.any()), hubs.Routes.of(self.items)
        self.is_open = np.zeros(count, dtype=bool)
        self.on_hand, self.position = np.zeros(count), np.zeros(count)
        self.needed_since = np.full(count, NEVER)
        self.arriving = np.zeros((count, days + 1))  # the last column is for after the replay
        ordered, position, served, held = np.zeros((4, count, days))
        needed_on, arrives_on = np.zeros((2, count, days), dtype=np.int64)
        self.ledger = Ledger(ordered, position, needed_on, arrives_on, served, held)

    def open_new(self, stretch: Stretch, levels: Levels) -> None:
        """An item starts at its order-up-to level, once it is judged or others depend on it."""
        on_a_route = self.is_shop | self.items.is_source
        new = np.where(on_a_route, stretch.keeps_stock, stretch.is_judged) & ~self.is_open
        self.is_open |= new
        self.position[new] = levels.order_up_to[new]
        stock = np.maximum(self.position - self._downstream(stretch, levels), 0)
        self.on_hand[new] = self.position[new] = stock[new]

    def order(self, day: int, stretch: Stretch, levels: Levels) -> None:
        """As a run does in the morning, before the day's deliveries."""
        items, up_to = self.items, levels.order_up_to
        position = tidy(self.position + self._downstream(stretch, levels))
        is_due = (
            self.is_open & stretch.keeps_stock & (day % np.maximum(stretch.review_days, 1) == 0)
        )
        is_due &= is_time_to_buy(position, levels.reorder_point, up_to)
        terms = stretch.min_order_quantity, stretch.pack_size, stretch.rounding
        quantity = order_quantity(up_to - position, *terms) * is_due
        if (is_due & self.is_shop).any():
            sent = self._send(is_due, quantity, position, stretch, levels)
            quantity = np.where(self.is_shop, sent, quantity)
        self.position += quantity
        arrives_on = day + stretch.lead_days
        self.arriving[np.arange(len(items)), np.minimum(arrives_on, self.days)] += quantity

        ledger = self.ledger
        self.needed_since[is_due] = np.minimum(self.needed_since[is_due], day)
        ledger.ordered[:, day], ledger.position[:, day] = quantity, self.position
        ledger.needed_on[:, day], ledger.arrives_on[:, day] = self.needed_since, arrives_on
        self.needed_since[(quantity > 0) | (position > levels.reorder_point)] = NEVER

    def sell(self, day: int) -> None:
        self.on_hand += self.arriving[:, day]
        left = left_after(self.on_hand, self.asked[:, day])
        served, self.on_hand = self.on_hand - left, left
        self.position -= served
        self.ledger.served[:, day] = served
        self.ledger.held[:, day] = np.where(self.is_shop, self.position, left)

    def _downstream(self, stretch: Stretch, levels: Levels) -> Floats | float:
        if not self.has_shops:
            return 0
        point = np.where(self.is_open, levels.reorder_point, 0)
        days, demand = 1.0 * (stretch.lead_days + stretch.review_days), _demand(levels)
        most = self.routes.sold_in_sources_days(demand, days)
        return self.routes.downstream(self.position, point, most)

    def _send(
        self, is_due: Flags, wanted: Floats, position: Floats, stretch: Stretch, levels: Levels
    ) -> Floats:
        """Take what each shop gets off its source's shelf."""
        items, free = self.items, tidy(self.on_hand)
        sent = hubs.transfers(
            items, is_due, free, wanted, position, _demand(levels), stretch.rounding
        )
        gone = totals(items.row_of(items.source_id), sent, len(items))
        self.on_hand, self.position = tidy(self.on_hand - gone), self.position - gone
        return sent


def _demand(levels: Levels) -> DemandPath:
    return DemandPath.flat(levels.expected_daily_demand)
