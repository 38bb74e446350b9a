"""What order lines say about lead time. An order is one observation, however many lines it has."""

from dataclasses import dataclass, replace

import numpy as np

from planner.planning.arrays import (
    NEVER,
    Columns,
    Days,
    Flags,
    Floats,
    Ints,
    in_order,
    item_days,
    ratio,
    totals,
)
from planner.planning.inputs import OrderLines
from planner.planning.terms import Suppliers

MILLIONTHS = 1_000_000


@dataclass(frozen=True)
class TimedOrders(Columns):
    """An order is awaited until half of it has come. A remainder does not hold it up."""

    po: Ints
    supplier_id: Ints
    order_date: Days
    due_date: Days
    receipt_date: Days  # of the last part so far. NEVER while it is awaited.
    days: Floats  # that it took
    longest: Floats  # of its items
    variance: Floats  # among its items


@dataclass(frozen=True)
class ItemOrders(TimedOrders):
    """What an order holds of one item."""

    item: Ints


def item_orders(orders: OrderLines, suppliers: Suppliers) -> ItemOrders:
    """Parts are weighted by quantity, so one late unit is not a late order.

    A lot that was asked for later than the first says nothing of how soon the supplier can deliver.
    It adds only the days by which it was late. Days on which the supplier was closed do not count:
    the next closure is added on its own.
    """
    lines = orders.where(orders.from_item_id == 0)
    rows, is_first = in_order(item_days(lines.item, lines.order_date), lines.supplier_id, lines.po)
    lines = lines[rows]
    firsts, order = np.flatnonzero(is_first), np.cumsum(is_first) - 1

    def summed(values: Floats) -> Floats:
        return totals(order, values, len(firsts))

    due, received = lines.due_date, lines.receipt_date
    is_later = (due < NEVER) & (due > np.minimum.reduceat(due, firsts)[order])
    came = lines.quantity * (received < NEVER)
    first_lot, first_came = summed(lines.quantity * ~is_later), summed(came * ~is_later)
    taken = suppliers.open_between(lines.supplier_id, lines.order_date, received)
    late = suppliers.open_between(lines.supplier_id, due, received).clip(0)
    days = ratio(summed(taken * came * ~is_later), first_came, np.nan)
    days = (days + ratio(summed(late * came * is_later), summed(came))).round(6)

    last_due = np.maximum.reduceat(np.where(is_later, -NEVER, due), firsts)
    last_receipt = np.maximum.reduceat(np.where(received < NEVER, received, -NEVER), firsts)
    receipt_date = np.where(_half_has_come(first_came, first_lot), last_receipt, NEVER)
    each = lines.where(is_first)
    return ItemOrders(
        each.po, each.supplier_id, each.order_date, last_due, receipt_date, days,
        longest=days, variance=np.zeros(len(days)), item=each.item,
    )  # fmt: skip


def deliveries_of(orders: OrderLines, suppliers: Suppliers) -> ItemOrders:
    """The orders that have come."""
    every = item_orders(orders, suppliers)
    return every[every.receipt_date < NEVER]


@dataclass(frozen=True)
class OrderSums(Columns):
    """Over some items of each order. Whole millionths add up alike in any order."""

    po: Ints
    supplier_id: Ints
    order_date: Days
    due_date: Days  # the latest of those that are awaited, or minus NEVER
    receipt_date: Days  # the latest of those that have come, or minus NEVER
    longest: Floats
    items: Ints
    came: Ints
    days: Ints  # in millionths
    squares: Ints

    def by_order(self) -> "OrderSums":
        """A number may be used again: for each release of a standing order, or in another year."""
        rows, is_first = in_order(self.po, self.supplier_id, self.order_date)
        parts, firsts = self[rows], np.flatnonzero(is_first)
        if len(firsts) == len(parts):
            return parts
        largest, summed = (
            ("due_date", "receipt_date", "longest"),
            ("items", "came", "days", "squares"),
        )
        return replace(
            parts[firsts],
            **{name: np.maximum.reduceat(getattr(parts, name), firsts) for name in largest},
            **{name: np.add.reduceat(getattr(parts, name), firsts) for name in summed},
        )


def order_sums(orders: ItemOrders) -> OrderSums:
    """One chunk's part of each supplier's orders."""
    orders = orders.where(orders.supplier_id > 0)
    has_come = orders.receipt_date < NEVER
    days = np.where(has_come, orders.days, 0)
    return OrderSums(
        orders.po,
        orders.supplier_id,
        orders.order_date,
        due_date=np.where(has_come, -NEVER, orders.due_date),
        receipt_date=np.where(has_come, orders.receipt_date, -NEVER),
        longest=days,
        items=np.ones(len(orders), np.int64),
        came=has_come.astype(np.int64),
        days=np.rint(days * MILLIONTHS).astype(np.int64),
        squares=np.rint(days**2 * MILLIONTHS).astype(np.int64),
    ).by_order()


def supplier_orders(parts: list[OrderSums]) -> TimedOrders:
    """From the `order_sums` of every chunk. An order took the mean of its items' days."""
    sums = OrderSums.joined(parts).by_order()
    days, square = (
        ratio(each, sums.came, np.nan) / MILLIONTHS for each in (sums.days, sums.squares)
    )
    return TimedOrders(
        sums.po,
        sums.supplier_id,
        sums.order_date,
        due_date=np.where(sums.came < sums.items, sums.due_date, NEVER),
        receipt_date=np.where(_half_has_come(sums.came, sums.items), sums.receipt_date, NEVER),
        days=days,
        longest=sums.longest,
        variance=(square - days**2).round(5).clip(0),
    )


def _half_has_come(came: Floats | Ints, ordered: Floats | Ints) -> Flags:
    return ratio(came, ordered).round(9) >= 0.5
