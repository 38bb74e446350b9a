"""The rows of a sales file that have yet to ship, and are dated ahead. They are customer orders.

One that is dated after today is no sale. One that is dated up to today, but after all that has
shipped, may bear the day of its order as well as that of its shipment. So it is a sale, and an
order only for a run that would not see that sale yet.
"""

from collections.abc import Sequence
from datetime import date

import polars as pl

from planner.db.statements import execute
from planner.importing.stores import promises
from planner.importing.stores.by_day import ROWS_IN_A_PART, total
from planner.importing.stores.load import Load, with_all
from planner.importing.stores.promises import FROM_ORDERS_FILE, LINE, ORDER
from planner.importing.summary import Changes
from planner.presenting.words import count

DATE, DUE, STATUS, QUANTITY = map(pl.col, ("date", "due_date", "status", "quantity"))
IS_UNSHIPPED = (STATUS == "not shipped").fill_null(False) & (QUANTITY > 0)
IS_NUMBERED = pl.col("key") != ""
IS_OPEN, IS_A_SALE = pl.col("is_open"), pl.col("is_a_sale")


class OpenSales:
    def __init__(self, load: Load, source: str, rows: pl.DataFrame, void: pl.DataFrame) -> None:
        """`rows` are the file's sales and `void` its cancelled ones, both with `item_id`."""
        self._load, self._source = load, source
        dates = [day for each in (rows, void) for day in _first_and_last(each)]
        self._dates = [(min(dates), max(dates))] if dates else []
        whole = self._dates if load.options.replace else []
        self._cleared = whole if load.spans is None else load.spans
        first = min((first for first, _ in (*self._dates, *self._cleared)), default=date.max)
        self._stored = promises.stored_lines(load, sales_from=first).filter(
            pl.col("source").is_in([source, FROM_ORDERS_FILE])
        )
        self._has_statuses = "status" in rows
        self._rows = self._classified(self._that_matter(rows, void))

    def split(self, rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
        """The rows that are sales, and those that are only customer orders."""
        places = self._rows.filter(IS_OPEN & ~IS_A_SALE)["place"]
        if places.is_empty():
            return rows, rows.clear()
        is_order = pl.int_range(pl.len(), dtype=pl.UInt32).is_in(places.implode())
        return rows.remove(is_order), rows.filter(is_order)

    def store(self) -> Changes:
        """After the sales are stored."""
        if self._rows.is_empty() and self._stored.is_empty():
            return Changes()
        own = self._stored.filter(source=self._source)
        ordered = self._stored.filter(source=FROM_ORDERS_FILE)
        given = self._lines().join(ordered, ORDER, "anti")
        replaced = pl.concat([self._ended(own, given), own.join(given, LINE, "semi")])
        # The other lines of those orders are written again too, since all share one allowance.
        orders = pl.concat([replaced.select(ORDER), given.select(ORDER)]).filter(IS_NUMBERED)
        old = pl.concat([replaced, own.join(orders, ORDER, "semi")]).unique("id")
        kept = old.join(replaced, "id", "anti").select(given.columns)
        new = self._with_allowances(pl.concat([given, kept]), old)
        cancelled = ordered.join(self._only_cancelled(), LINE, "semi")
        changes = promises.rewrite(self._load, pl.concat([old, cancelled]), new)
        self._note(own.join(replaced, "id", "anti"))
        return changes

    def _that_matter(self, rows: pl.DataFrame, void: pl.DataFrame) -> pl.DataFrame:
        """The rows that may be orders, and those that may end one. Most files have none."""
        may_be_open = pl.lit(False)
        if self._has_statuses:
            rows, may_be_open = rows.with_row_index("place"), self._may_be_open(rows)
        elif self._stored.is_empty():
            rows = rows.clear()
        # In one go, polars would first copy every column, to bring their chunks in line.
        parts = [self._as_lines(each, may_be_open) for each in rows.iter_slices(ROWS_IN_A_PART)]
        parts.append(self._as_lines(void, pl.lit(False), is_void=True))
        return promises.with_keys(self._load, pl.concat(parts))

    def _may_be_open(self, rows: pl.DataFrame) -> pl.Expr:
        today = self._load.today
        is_ahead = (today < DATE) & STATUS.is_in(["not shipped", "sale"]) & (QUANTITY > 0)
        is_after_shipped = IS_UNSHIPPED & ((self._last_shipped(rows) or today) < DATE)
        return is_ahead.fill_null(False) | is_after_shipped

    def _last_shipped(self, rows: pl.DataFrame) -> date | None:
        load = self._load
        past = rows.lazy().filter(load.today >= DATE, QUANTITY > 0)
        in_file: date | None = past.remove(IS_UNSHIPPED).select(DATE.max()).collect().item()
        if in_file and not load.is_from_sync:  # which reads only the days that have changed
            return in_file
        waiting = past.filter(IS_UNSHIPPED).select(pl.col("item_id").unique()).collect()
        stored = execute(
            load.connection,
            "import_last_shipped",
            item_ids=waiting["item_id"].to_list(),
            source=self._source,
            today=load.today,
        ).scalar_one()
        return max(filter(None, (in_file, stored)), default=None)

    def _as_lines(
        self, rows: pl.DataFrame, may_be_open: pl.Expr, *, is_void: bool = False
    ) -> pl.DataFrame:
        matters = pl.col("item_id").is_in(self._stored["item_id"].unique().implode())
        if not is_void:
            matters = (matters & (QUANTITY >= 0)) | may_be_open
        rows = rows.filter(matters).with_columns(may_be_open=may_be_open)
        rows = with_all(rows, place=pl.UInt32, order_number=pl.String, status=pl.String)
        number = pl.col("order_number").fill_null("")
        # Of an item with stored orders, the rows of its many other orders do not matter.
        unnumbered = self._stored.remove(IS_NUMBERED)["item_id"]
        rows = rows.filter(
            pl.col("may_be_open")
            | pl.col("item_id").is_in(unnumbered.implode())
            | (number == "")
            | _folded(number).is_in(self._stored.select(_folded(number)).to_series().implode())
        )
        return rows.select(
            *("place", "item_id", "quantity", "may_be_open"),
            order_number=number,
            due_date="date",
            is_unshipped=IS_UNSHIPPED & (not is_void),
            is_void=pl.lit(is_void),
        )

    def _classified(self, rows: pl.DataFrame) -> pl.DataFrame:
        """With `is_open` and `is_a_sale`. What was only an order stays so once it is overdue."""
        orders = self._stored.remove(IS_A_SALE)
        waiting = rows.filter("is_unshipped")
        moved = orders.filter(IS_NUMBERED, source=self._source).join(rows, LINE, "anti")
        known = pl.concat([waiting.join(orders, LINE, "semi"), waiting.join(moved, ORDER, "semi")])
        places = known["place"]
        is_known = pl.col("place").is_in(places.implode()).fill_null(False)
        return rows.with_columns(
            is_open=pl.col("may_be_open") | is_known,
            is_a_sale=(self._load.today >= DUE) & ~is_known,
        )

    def _lines(self) -> pl.DataFrame:
        lines = self._rows.filter(IS_OPEN).group_by(LINE, maintain_order=True)
        return lines.agg(pl.first("order_number", "is_a_sale"), total("quantity")).with_columns(
            customer=pl.lit(None, pl.String), source=pl.lit(self._source)
        )

    def _ended(self, own: pl.DataFrame, given: pl.DataFrame) -> pl.DataFrame:
        """The source's stored lines for which the file has the last word."""
        rows, within = self._rows, own.filter(_is_within(self._dates))
        numbered, orders = within.filter(IS_NUMBERED), own.filter(IS_NUMBERED & ~IS_A_SALE)
        # An order with a new date has moved, and one that is cancelled on another has gone whole.
        elsewhere = pl.concat([given.select(LINE), self._only_cancelled()]).join(own, LINE, "anti")
        # Where nothing says that the rest is no longer open, a shipment only comes off its order.
        lists_open_rows = not given.is_empty()
        return pl.concat(
            [
                own.filter(_is_within(self._cleared)),
                within.remove(IS_NUMBERED).join(rows, "item_id", "semi").remove(IS_A_SALE),
                own.filter(IS_A_SALE).join(
                    rows.remove(IS_NUMBERED), ["item_id", "due_date"], "semi"
                ),
                own.filter(IS_A_SALE).join(rows, LINE, "semi"),
                numbered.filter(IS_A_SALE | lists_open_rows).join(rows, ORDER, "semi"),
                numbered.filter(self._has_statuses).join(rows, LINE, "semi"),
                orders.join(elsewhere, ORDER, "semi"),
            ]
        )

    def _only_cancelled(self) -> pl.DataFrame:
        """The cancelled rows of the orders that have no other row of that item."""
        rows = self._rows.filter(IS_NUMBERED)
        return rows.filter(pl.col("is_void").all().over(ORDER)).select(LINE)

    def _with_allowances(self, new: pl.DataFrame, old: pl.DataFrame) -> pl.DataFrame:
        """An open row is what is left after the order's sales so far, unless it is a repeat."""
        was = old.remove(IS_A_SALE).group_by(ORDER)
        before = was.agg(was_open=QUANTITY.sum().round(6), was_shipped=pl.max("shipped_before"))
        orders = new.filter(IS_NUMBERED & ~IS_A_SALE).group_by(ORDER).agg(QUANTITY.sum().round(6))
        orders = promises.with_sold(self._load, orders).join(before, ORDER, "left")
        shipped = pl.when(pl.col("was_open") == QUANTITY).then("was_shipped").otherwise("sold")
        return new.join(orders.select(*ORDER, shipped_before=shipped), ORDER, "left").with_columns(
            (pl.col("shipped_before") * ~IS_A_SALE).fill_null(0), stated_on=pl.lit(None, pl.Date)
        )

    def _note(self, untouched: pl.DataFrame) -> None:
        notes, rows = self._load.notes, self._rows.filter(IS_OPEN)
        if (orders := rows.remove(IS_A_SALE)).height:
            notes.append(
                "Not shipped yet, and so customer orders and not sales: "
                f"{count(orders.height, 'row')}, due up to {orders['due_date'].max()!s}."
            )
        if both := rows.filter(IS_A_SALE).height:
            notes.append(
                "Not shipped yet, and dated after all that has, so customer orders through their "
                f"day and sales from then on: {count(both, 'row')}."
            )
        if self._load.is_from_sync or not self._dates:
            return
        passed = untouched.remove(IS_A_SALE).filter((self._dates[0][1] >= DUE) | (rows.height > 0))
        if passed.height and (missing := promises.still_open(self._load, passed)).height:
            notes.append(
                "Customer orders from earlier sales files that are still open, and that this one "
                f"does not list as open: {promises.named(missing)}. If they have ended, "
                "`planner remove customer_orders` takes them away."
            )


def _first_and_last(rows: pl.DataFrame) -> list[date]:
    return [*filter(None, rows.select(first=DATE.min(), last=DATE.max()).row(0))]


def _is_within(spans: Sequence[tuple[date, date]]) -> pl.Expr:
    return pl.any_horizontal(False, *(DUE.is_between(first, last) for first, last in spans))


def _folded(number: pl.Expr) -> pl.Expr:
    """Alike for all the numbers that the server takes for one, and for a few more."""
    return number.str.normalize("NFKC").str.to_lowercase()
