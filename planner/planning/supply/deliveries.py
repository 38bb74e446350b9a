"""What order lines say about lead time. An order is one observation, however many lines it has."""

from dataclasses import dataclass

import polars as pl

from planner.planning.arrays import NEVER, Columns, Days, Floats, Ints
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
    bought = orders[orders.from_item_id == 0]
    lines = pl.DataFrame(vars(bought)).with_columns(
        taken=suppliers.open_between(bought.supplier_id, bought.order_date, bought.receipt_date),
        late=suppliers.open_between(bought.supplier_id, bought.due_date, bought.receipt_date),
    )
    order, due = ("item", *AN_ORDER), pl.col("due_date")
    later = (due < NEVER) & (due > due.min().over(order))
    came = pl.col("quantity") * (pl.col("receipt_date") < NEVER)
    sums = (
        lines.with_columns(later=later, came=came)
        .with_columns(
            first_lot=pl.col("quantity") * ~pl.col("later"),
            first_came=pl.col("came") * ~pl.col("later"),
            due_date=pl.when(~pl.col("later")).then(due),
            receipt_date=pl.col("receipt_date").replace(NEVER, None),
        )
        .with_columns(
            taken=pl.col("taken") * pl.col("first_came"),
            late=pl.col("late").clip(0) * pl.col("came") * pl.col("later"),
        )
        .group_by(order)
        .agg(
            pl.max("due_date", "receipt_date"),
            pl.sum("first_lot", "first_came", "came", "taken", "late"),
        )
    )
    days = (pl.col("taken") / pl.col("first_came") + pl.col("late") / pl.col("came")).round(6)
    found = sums.sort(order).select(
        *order,
        "due_date",
        receipt_date=_once_half_has_come("first_came", "first_lot"),
        days=days,
        longest=days,
        variance=pl.repeat(0.0, pl.len()),
    )
    return ItemOrders(**{column.name: column.to_numpy() for column in found})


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
    found = _by_order(pl.concat(parts)).select(
        *AN_ORDER,
        "longest",
        pl.col("due_date").fill_null(NEVER),
        receipt_date=_once_half_has_come("came", "items"),
        days=days,
        variance=(square - days**2).round(5).clip(0),
    )
    return TimedOrders(**{each.name: each.to_numpy() for each in found.sort(AN_ORDER)})


def _by_order(parts: pl.DataFrame) -> pl.DataFrame:
    return parts.group_by(AN_ORDER).agg(
        pl.max("due_date", "receipt_date", "longest"),
        pl.sum("items", "came", "days", "squares"),
    )


def _once_half_has_come(came: str, ordered: str) -> pl.Expr:
    half_has_come = (pl.col(came) / pl.col(ordered)).round(9) >= 0.5
    return pl.when(half_has_come).then("receipt_date").otherwise(NEVER)
