"""The orders that are still to come, and when."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from planner.planning.arrays import NEVER, Columns, Days, Flags, Floats, Ints, item_days, totals
from planner.planning.flows import Flows
from planner.planning.formulas import whole_days
from planner.planning.inputs import Inputs
from planner.planning.problems import Problems


@dataclass(frozen=True)
class OpenOrders(Columns):
    """In order of item and due date."""

    item: Ints
    due: Days
    quantity: Floats
    after_count: Flags  # so the stock figure's `incoming` cannot hold it
    line: Ints  # as in OrderLines
    as_ordered: Floats  # the quantity in the units of the item that was ordered

    @classmethod
    def of(cls, item: Ints, due: Days, quantity: Floats) -> "OpenOrders":
        """For goods that are on no order line."""
        return cls(item, due, quantity, np.zeros(len(item), bool), np.zeros_like(item), quantity)

    def moved(self, flows: Flows) -> "OpenOrders":
        """As orders of the items that they flow into."""
        order, flow = flows.from_each(self.item)
        quantity = self.quantity[order] * flows.weight[flow]
        return replace(self[order], item=flows.target[flow], quantity=quantity)

    def in_order(self) -> "OpenOrders":
        return self[np.lexsort((self.line, self.quantity, self.due, self.item))]

    def earlier(self, only: Flags | bool = True) -> Floats:
        """For each order, the units of its item that are due before it."""
        if not len(self):
            return np.zeros(0)
        orders = pl.DataFrame({"item": self.item, "units": self.quantity * only})
        before = pl.col("units").cum_sum().shift(fill_value=0).over("item")
        return orders.select(before).to_series().to_numpy()


def due_dates(order_date: Days, given: Days, lead_time_days: Floats) -> Days:
    """An order with no date of its own is due after its item's lead time, in whole days."""
    return np.where(given < NEVER, given, order_date + whole_days(lead_time_days))


def is_forgotten(due: Days, max_overdue_days: Floats, as_of: int) -> Flags:
    return as_of - due > max_overdue_days


def open_orders(
    inputs: Inputs, lead_time_days: Floats, max_overdue_days: Floats, as_of: int, problems: Problems
) -> OpenOrders:
    lines = inputs.orders[inputs.orders.receipt_date == NEVER]
    due = due_dates(lines.order_date, lines.due_date, lead_time_days[lines.item])
    # A buyer acts on a plan, so on the day of a count their order comes after it.
    after_count = lines.order_date + lines.from_alert > inputs.items.counted_on[lines.place]
    orders = OpenOrders(lines.item, due, lines.quantity, after_count, lines.line, lines.quantity)
    orders = orders.in_order()

    forgotten = is_forgotten(orders.due, max_overdue_days[orders.item], as_of)
    lost = totals(orders.item, orders.quantity * forgotten, len(inputs.items))
    words = "orders for {} units are more than {} days overdue, and no longer count as open"
    problems.add("forgotten_order", lost > 0, words, lost, max_overdue_days)
    return orders[~forgotten]


@dataclass(frozen=True)
class Bought(Columns):
    """From suppliers, for each item."""

    orders: Ints
    largest: Floats  # the most in one order


def bought_before(inputs: Inputs) -> Bought:
    """The lines of one day count as one order."""
    lines, count = inputs.orders, len(inputs.items)
    bought = np.flatnonzero(lines.from_item_id == 0)
    keys = item_days(lines.item[bought], lines.order_date[bought])
    _, first, order = np.unique(keys, return_index=True, return_inverse=True)
    item, largest = lines.item[bought[first]], np.zeros(count)
    np.maximum.at(largest, item, totals(order, lines.quantity[bought], len(first)).round(6))
    return Bought(np.bincount(item, minlength=count), largest)
