"""What is promised to customers. The rows of an order and item replace its stored lines."""

import polars as pl

from planner.importing.stores import promises
from planner.importing.stores.by_day import total
from planner.importing.stores.load import Load, with_all
from planner.importing.stores.promises import FROM_ORDERS_FILE, LINE, ORDER
from planner.importing.stores.remainders import with_allowances
from planner.importing.summary import Changes
from planner.presenting.words import count, figure

PARTS = dict.fromkeys(("open_quantity", "shipped_quantity", "cancelled_quantity"), pl.Float64)
QUANTITY, STATUS = pl.col("quantity"), pl.col("status")


def store_customer_orders(load: Load) -> Changes:
    rows = _checked(load)
    rows = promises.with_keys(load, rows.with_columns(load.item_ids(rows)))
    stored = promises.stored_lines(load)
    named = stored.join(rows, ORDER, "semi")
    spared = _other_dates(rows, named) if not load.options.replace else named.clear()
    lines = pl.concat([_open_lines(rows), spared], how="diagonal_relaxed")
    lines = with_allowances(load, lines.drop("shipped_before", "stated_on"), rows, named)

    missing = stored.join(rows, ORDER, "anti").remove("is_a_sale")
    cleared = _without_skipped(load, missing) if load.options.replace else missing.clear()
    changes = promises.rewrite(load, pl.concat([named, cleared]), lines)
    _note_what_has_shipped(load, lines)
    if not load.options.replace and not load.is_from_sync:
        _note_missing(load, missing)
    return changes


def _checked(load: Load) -> pl.DataFrame:
    """The good rows, with what is `open` of each, and what it says has `shipped`."""
    rows = with_all(load.reading.rows, status=pl.String, customer=pl.String, **PARTS)
    places = load.reading.layout.places
    if places.get("open_quantity") == places["quantity"]:
        rows = rows.with_columns(ordered=pl.lit(None, pl.Float64))
    else:
        rows = rows.with_columns(ordered=QUANTITY - pl.col("cancelled_quantity").fill_null(0))
    ordered, said_shipped = pl.col("ordered"), pl.col("shipped_quantity")
    left = pl.coalesce("open_quantity", ordered - said_shipped.fill_null(0)).clip(0).round(9)
    is_open = STATUS.fill_null("open") == "open"
    shipped = (
        pl.when(is_open)
        .then(pl.coalesce(said_shipped, ordered - left))
        .when(STATUS.is_in(["shipped", "closed"]))
        .then(pl.coalesce(said_shipped, QUANTITY))
        .otherwise(said_shipped.fill_null(0))
    )
    rows = rows.with_columns(open=left * is_open, shipped=shipped.clip(0))
    undated = (pl.col("open") > 0) & pl.col("due_date").is_null()
    rows = load.good_rows(rows, pl.when(undated).then(pl.lit("due_date is blank")))
    if ended := rows.filter(pl.col("open") == 0).height:
        load.notes.append(f"Not open, by status or quantity: {count(ended, 'row')}.")
    return rows


def _open_lines(rows: pl.DataFrame) -> pl.DataFrame:
    """Rows of one order, item and day add up."""
    lines = rows.filter(pl.col("open") > 0).group_by(LINE, maintain_order=True)
    return lines.agg(
        pl.col("order_number", "customer").drop_nulls().first(), quantity=total("open")
    ).with_columns(source=pl.lit(FROM_ORDERS_FILE), is_a_sale=False)


def _other_dates(rows: pl.DataFrame, stored: pl.DataFrame) -> pl.DataFrame:
    """The lines that stay, since the file only ends some other dates of their order."""
    open_rows = rows.filter(pl.col("open") > 0)
    speak_of_all = pl.concat([open_rows, rows.join(stored, LINE, "anti")])
    return stored.join(speak_of_all, ORDER, "anti").join(rows, LINE, "anti")


def _without_skipped(load: Load, lines: pl.DataFrame) -> pl.DataFrame:
    """An item that a skipped row names may still be on order."""
    skipped = load.reading.bad_rows.rows.select(pl.col("sku", "location").cast(pl.Categorical))
    if skipped["sku"].null_count():  # such a row may be any of them
        return lines.clear()
    return lines.join(load.catalogue.item_ids(skipped, create=False).to_frame(), "item_id", "anti")


def _note_what_has_shipped(load: Load, lines: pl.DataFrame) -> None:
    lines = lines.remove("is_a_sale")
    left = promises.still_open(load, lines).select(*LINE, "left")
    less = lines.join(left, LINE, "left").with_columns(
        taken=(QUANTITY - pl.col("left").fill_null(0)).round(6)
    )
    if (less := less.filter(pl.col("taken") > 0)).height:
        load.notes.append(
            f"The stored sales show that {figure(float(less['taken'].sum()))} of these units have "
            f"shipped, on {promises.named(less)}, so they do not count. If the file has only what "
            "is still to ship, call that column open_quantity."
        )


def _note_missing(load: Load, missing: pl.DataFrame) -> None:
    if (missing := promises.still_open(load, missing)).height:
        load.notes.append(
            f"Not in the file, and still open: {count(missing.height, 'stored line')}, of "
            f"{promises.named(missing)}. If the file has all open orders, pass --replace."
        )
