"""What order lines say about lead time. An order is one observation, however many lines it has."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from planner.planning.arrays import (
    NEVER,
    Columns,
    Days,
    Flags,
    Floats,
    Ints,
    item_days,
    ratio,
    totals,
)
from planner.planning.inputs import OrderLines
from planner.planning.terms import Suppliers

MILLIONTHS = 1_000_000
# A number may be used again: for each release of a standing order, or in another year.
AN_ORDER = ("supplier_id", "po", "order_date")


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
    lines, is_first = lines[_in_order(lines)], np.arange(len(lines)) == 0
    for key in (lines.item, lines.order_date, lines.supplier_id, lines.po):
        is_first[1:] |= key[1:] != key[:-1]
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


def _in_order(lines: OrderLines) -> Ints:
    """By item and date, and then by supplier and number. Most lines need only the first two."""
    keys = item_days(lines.item, lines.order_date)
    order = np.argsort(keys, kind="stable")
    is_like_the_next = np.diff(keys[order], append=-1) == 0
    tied = np.flatnonzero(is_like_the_next | np.roll(is_like_the_next, 1))
    rows = order[tied]
    order[tied] = rows[np.lexsort((lines.po[rows], lines.supplier_id[rows], keys[rows]))]
    return order


def deliveries_of(orders: OrderLines, suppliers: Suppliers) -> ItemOrders:
    """The orders that have come."""
    every = item_orders(orders, suppliers)
    return every[every.receipt_date < NEVER]


def order_sums(orders: ItemOrders) -> pl.DataFrame:
    """One chunk's part of each supplier's orders. Whole millionths add up alike in any order."""
    has_come, days = pl.col("receipt_date") < NEVER, pl.col("days")
    lines = pl.DataFrame(vars(orders)).filter(pl.col("supplier_id") > 0)
    lines = lines.with_columns(pl.when(has_come).then(days)).select(
        *AN_ORDER,
        due_date=pl.when(~has_come).then("due_date"),
        receipt_date=pl.when(has_come).then("receipt_date"),
        longest=days,
        items=pl.repeat(1, pl.len()),
        came=has_come.cast(pl.Int32),
        days=(days * MILLIONTHS).round().cast(pl.Int64),
        squares=(days**2 * MILLIONTHS).round().cast(pl.Int64),
    )
    return _by_order(lines)


def supplier_orders(parts: list[pl.DataFrame]) -> TimedOrders:
    """From the `order_sums` of every chunk. An order took the mean of its items' days."""
    days, square = (pl.col(name) / pl.col("came") / MILLIONTHS for name in ("days", "squares"))
    sums = _by_order(pl.concat(parts)).sort(AN_ORDER)
    half_has_come = _half_has_come(sums["came"].to_numpy(), sums["items"].to_numpy())
    found = sums.select(
        *AN_ORDER,
        "longest",
        pl.col("due_date").fill_null(NEVER),
        receipt_date=pl.when(pl.Series(half_has_come)).then("receipt_date").otherwise(NEVER),
        days=days,
        variance=(square - days**2).round(5).clip(0),
    )
    return TimedOrders(**{each.name: each.to_numpy() for each in found})


def _by_order(parts: pl.DataFrame) -> pl.DataFrame:
    return parts.group_by(AN_ORDER).agg(
        pl.max("due_date", "receipt_date", "longest"), pl.sum("items", "came", "days", "squares")
    )


def _half_has_come(came: Floats, ordered: Floats) -> Flags:
    return ratio(came, ordered).round(9) >= 0.5
