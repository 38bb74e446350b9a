"""Demand with order numbers. A report may hold part of a day, so it changes only its own orders."""

from datetime import date, timedelta
from typing import NamedTuple

import polars as pl

from planner.db import tables
from planner.db.copying import bulk
from planner.db.statements import execute
from planner.importing.stores.by_day import item_ranges, merge, total
from planner.importing.stores.load import Load
from planner.importing.summary import Changes
from planner.presenting.words import count, figure

DAY = ["item_id", "day"]
ORDER = ["item_id", "order_number"]
LINE = [*DAY, "order_number"]
QUANTITY = pl.col("quantity")


class Merged(NamedTuple):
    outdated: pl.DataFrame
    """Stored lines to delete."""
    fresh: pl.DataFrame
    """Lines to add."""
    days: pl.DataFrame
    """Each day that the file touches: its `quantity`, and the parts `kept` and `unnumbered`."""


def store_by_order(
    load: Load, sold: pl.DataFrame, void: pl.DataFrame, source: str, dates: tuple[date, date]
) -> Changes:
    export, clears = load.reading.layout.export, load.options.replace
    # A skipped line must not pass for one that its order has lost.
    whole = bool(export and export.whole_orders) and load.reading.bad_rows.rows.is_empty()
    # Two reports may date one order in different time zones.
    margin = timedelta(whole and not clears)
    span = {"source": source, "first_day": dates[0] - margin, "last_day": dates[1] + margin}
    lines = pl.concat([sold.with_columns(void=False), void.with_columns(void=True)])
    lines = lines.with_columns(pl.col("order_number").fill_null(""))
    orders = lines.select("order_number").unique().remove(order_number="") if whole else None

    changes, kept, unnumbered, ranges = Changes(), 0.0, 0.0, item_ranges(lines)
    cancelled = 0
    for done, (first, last) in enumerate(ranges, 1):
        stored, totals = (
            bulk.read_frame(
                load.connection, name, first_item=first, last_item=last, **span
            ).with_columns(pl.col("item_id").cast(pl.Int32))
            for name in ("import_stored_sales_lines", "import_stored_demand")
        )
        given = lines.filter(pl.col("item_id").is_between(first, last))
        if _is_blind_to_cancellations(load):
            given = _still_cancelled(given, stored)
            cancelled += int(given["void"].sum())
        merged = merge_orders(given, stored, totals, orders, clears=clears)
        if not load.options.dry_run:
            _write_lines(load, merged, source)
        empty = merged.days["quantity"].is_null()
        changes += withdraw(load, merged.days.filter(empty), source)
        days = merged.days.remove(empty).select(*DAY, "quantity")
        changes += merge(load, tables.demand_observations, days, source=source)
        kept += float(merged.days["kept"].sum())
        unnumbered += float(merged.days["unnumbered"].sum())
        load.progress(done, len(ranges))

    if cancelled:
        load.notes.append(
            f"Left out {count(cancelled, 'row')} that an earlier report showed as cancelled."
        )
    parts = []
    if kept:
        parts.append(f"{figure(kept)} of other orders")
    if unnumbered:
        parts.append(f"{figure(unnumbered)} that were loaded with no order number")
    if parts:
        load.notes.append(
            f"The file's days keep their stored units: {' and '.join(parts)}. "
            "If the file has all the sales of its dates, pass --replace."
        )
    return changes


def _is_blind_to_cancellations(load: Load) -> bool:
    export, places = load.reading.layout.export, load.reading.layout.places
    return bool(export and export.tells_cancelled_by and export.tells_cancelled_by not in places)


def _still_cancelled(given: pl.DataFrame, stored: pl.DataFrame) -> pl.DataFrame:
    """A cancelled line is stored with a quantity of 0."""
    ended = stored.group_by(ORDER).agg(was_cancelled=(QUANTITY == 0).all())
    rows = given.join(ended, ORDER, "left", maintain_order="left")
    void = pl.col("void") | pl.col("was_cancelled").fill_null(False)
    return rows.with_columns(void=void).drop("was_cancelled")


def merge_orders(
    given: pl.DataFrame,
    stored: pl.DataFrame,
    totals: pl.DataFrame,
    whole_orders: pl.DataFrame | None,
    *,
    clears: bool,
) -> Merged:
    """A file's lines take the place of the stored ones of their order and item.

    For `whole_orders` they take the place of all its items, and if the file `clears`, of all lines.
    """
    counted = QUANTITY * ~pl.col("void")
    new = given.group_by(LINE).agg(
        stated=total("quantity"),
        quantity=counted.sum().round(9),
        unshipped=total("unshipped"),
        is_sale=~pl.all("void"),
    )
    # What a day's total has beyond its lines came with no order number. If it has less, something
    # else has replaced it since, and the lines no longer describe it.
    days = totals.join(stored.group_by(DAY).agg(in_lines=QUANTITY.sum()), DAY, "left")
    days = days.with_columns(beyond=(QUANTITY - pl.col("in_lines").fill_null(0)).round(6))
    trusted = (
        stored.clear() if clears else stored.join(days.filter(pl.col("beyond") >= 0), DAY, "semi")
    )
    beyond = pl.when(pl.col("beyond") >= 0).then("beyond").otherwise(QUANTITY.clip(0))
    days = days.select(*DAY, beyond=pl.lit(0.0) if clears else beyond)

    kept = trusted.join(new, ORDER, "anti")
    if whole_orders is not None:
        kept = kept.join(whole_orders, "order_number", "anti")
    replaced = totals if clears else trusted.join(kept, LINE, "anti")
    # An order that is seen for the first time is taken to be part of what had no number.
    first_seen = new.join(trusted, ORDER, "anti")
    touched = pl.concat([new.select(DAY), replaced.select(DAY)]).unique()
    for part in (
        days,
        new.group_by(DAY).agg(new=QUANTITY.sum(), has_sale=pl.any("is_sale")),
        kept.filter(QUANTITY != 0).group_by(DAY).agg(kept=QUANTITY.sum(), has_kept=True),
        first_seen.group_by(DAY).agg(claimed=pl.sum("stated")),
    ):
        touched = touched.join(part, DAY, "left")
    touched = touched.with_columns(
        pl.col(pl.Float64).fill_null(0), pl.col(pl.Boolean).fill_null(False)
    )
    rest = (pl.col("beyond") - pl.col("claimed")).clip(0).round(6) * (pl.col("beyond") > 0)
    touched = touched.with_columns(unnumbered=rest).sort(DAY)
    has_row = pl.col("has_sale") | pl.col("has_kept") | (pl.col("unnumbered") > 0)
    quantity = pl.when(has_row).then(pl.sum_horizontal("new", "kept", "unnumbered").round(9))

    # A cancelled line is remembered even where its day has no total.
    cancelled = stored.filter(QUANTITY == 0, not clears).join(new, ORDER, "anti")
    wanted = pl.concat([kept, cancelled, new.select(kept.columns)])
    return Merged(
        outdated=stored.join(wanted, wanted.columns, "anti"),
        fresh=wanted.join(stored, wanted.columns, "anti").sort(LINE),
        days=touched.select(*DAY, "kept", "unnumbered", quantity=quantity),
    )


def withdraw(load: Load, days: pl.DataFrame, source: str) -> Changes:
    """Remove the source's demand on these items' days."""
    if days.is_empty():
        return Changes()
    bulk.stage(load.connection, "emptied", days.select(DAY).unique())
    removed = execute(load.connection, "import_withdraw_demand", source=source)
    return Changes(removed=removed.rowcount)


def _write_lines(load: Load, merged: Merged, source: str) -> None:
    if merged.outdated.height:
        bulk.stage(load.connection, "outdated", merged.outdated.select(LINE))
        execute(load.connection, "import_drop_sales_lines", source=source)
    fresh = merged.fresh.with_columns(source=pl.lit(source))
    has_unshipped = (fresh["unshipped"] != 0).any()
    bulk.copy_in(
        load.connection, tables.sales_lines, fresh if has_unshipped else fresh.drop("unshipped")
    )
