"""What is on the shelf and on its way."""

from dataclasses import dataclass

import numpy as np

from planner.planning.arrays import NEVER, Columns, Days, Floats, Ints, tidy, totals
from planner.planning.formulas import round_up
from planner.planning.inputs import Inputs
from planner.planning.problems import Problems, dates

STALE_DAYS = 7


@dataclass(frozen=True)
class OpenOrders(Columns):
    """In order of item and due date."""

    item: Ints
    due: Days
    quantity: Floats


def stock_on_hand(inputs: Inputs, as_of: int, problems: Problems) -> Floats:
    """The latest figure, carried forward by the receipts and the demand dated after it."""
    items, demand, orders = inputs.items, inputs.demand, inputs.orders
    since = (orders.receipt_date > items.counted_on[orders.item]) & (orders.receipt_date < NEVER)
    supplied = items.counted + totals(orders.item, orders.quantity * since, len(items))
    later = demand[demand.last_day > items.counted_on[demand.item]]
    sold = totals(later.item, later.quantity * later.share_after(items.counted_on), len(items))

    age = as_of - items.counted_on
    words = "stale stock: the figure of {} is {} days old"
    problems.add("stale_stock", age > STALE_DAYS, words, dates(items.counted_on), age)
    words = "negative stock: the figure of {} is {}"
    problems.add("negative_stock", items.counted < 0, words, dates(items.counted_on), items.counted)
    return tidy(np.maximum(supplied - sold, np.minimum(supplied, 0)))


def open_orders(
    inputs: Inputs, lead_time_days: Floats, max_overdue_days: Floats, as_of: int, problems: Problems
) -> OpenOrders:
    lines = inputs.orders[inputs.orders.receipt_date == NEVER]
    usual = round_up(lead_time_days, np.ones(1)).astype(np.int64)
    due = np.where(lines.due_date < NEVER, lines.due_date, lines.order_date + usual[lines.item])
    orders = OpenOrders(lines.item, due, lines.quantity)
    orders = orders[np.lexsort((orders.quantity, orders.due, orders.item))]

    forgotten = as_of - orders.due > max_overdue_days[orders.item]
    lost = totals(orders.item, orders.quantity * forgotten, len(inputs.items))
    words = "orders for {} units are more than {} days overdue, and no longer count as open"
    problems.add("forgotten_order", lost > 0, words, lost, max_overdue_days)
    return orders[~forgotten]
