"""Purchase order lines, open and received."""

import polars as pl

from planner.db.copying import bulk
from planner.db.orders.lines import keep_buyers_out
from planner.db.statements import execute
from planner.importing.kinds import SMALLEST
from planner.importing.stores import entered_receipts as by_hand
from planner.importing.stores.catalogue import MAIN
from planner.importing.stores.load import Load, with_all
from planner.importing.stores.order_lines import (
    ORDER,
    is_running_total,
    plain_lines,
    received_and_open,
)
from planner.importing.stores.order_notes import note_changes_by_hand, note_orders_open_elsewhere
from planner.importing.stores.order_units import QUANTITIES, in_stock_units
from planner.importing.stores.receipt_columns import with_promises_as_due_dates, with_rejects
from planner.importing.stores.settled_parts import settled_parts
from planner.importing.summary import Changes

OPTIONAL: dict[str, type[pl.DataType]] = {
    "supplier": pl.Categorical,
    "from_location": pl.Categorical,
    **dict.fromkeys(("status", "line_number", "lot"), pl.String),
    **dict.fromkeys(("due_date", "receipt_date", "shipped_date"), pl.Date),
    **dict.fromkeys(QUANTITIES[1:], pl.Float64),
}
ORDERED, RECEIVED, QUANTITY = pl.col("order_date"), pl.col("receipt_date"), pl.col("quantity")
FAULT = (
    pl.when(RECEIVED.lt(ORDERED))
    .then(pl.format("receipt_date {} is before order_date {}", RECEIVED, ORDERED))
    .when(QUANTITY.abs().is_between(0, SMALLEST, closed="none"))
    .then(pl.format(f"quantity {{}} is below {SMALLEST:f}, and only 0 cancels", QUANTITY))
    .when((QUANTITY > 0) & (pl.col("received_quantity") < 0))
    .then(pl.lit("received_quantity is negative; give a return as a line of its own"))
    .when((QUANTITY < 0) & pl.col("from_location").is_not_null())
    .then(pl.lit("a transfer is negative; give it the other way round"))
)


def store_orders(load: Load) -> Changes:
    rows = in_stock_units(load, with_all(load.reading.rows, **OPTIONAL))
    rows = with_rejects(load, with_promises_as_due_dates(load, rows))
    rows = load.good_rows(_going_somewhere(load, rows), FAULT)
    load.note_future(rows["order_date"], "a run sees that order")
    load.note_future(rows["receipt_date"], "that order counts as received")
    rows = rows.with_columns(
        load.catalogue.keys(rows["po"]).str.strip_chars_start("'"),
        pl.col("po").cast(pl.String),
        load.item_ids(rows),
        load.catalogue.ids(rows["supplier"]),
        load.catalogue.ids(rows["from_location"], of="location"),
    )
    rows = received_and_open(rows, load.notes)
    keep_buyers_out(load.connection)
    _stage_parts(load, rows)
    closed = 0
    if load.options.replace:
        bulk.stage(load.connection, "spared", load.reading.bad_rows.rows.select("po"))
        closed = execute(load.connection, "import_close_orders").rowcount
    note_orders_open_elsewhere(load)
    execute(load.connection, "import_given_parts")
    execute(load.connection, "import_entered_receipts")
    counts = execute(load.connection, "import_orders").one()
    execute(load.connection, "import_settled_parts")
    return Changes(**counts._asdict(), closed=closed)


def _going_somewhere(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    if not rows["from_location"].count():
        return rows
    places = with_all(rows, location=pl.Categorical).select(
        "from_location", pl.col("location").fill_null(MAIN)
    )
    start, end = map(load.catalogue.keys, places)
    fault = pl.when(start == end).then(pl.lit("from_location is the line's own location"))
    return load.reading.bad_rows.sift(rows, fault)


def _stage_parts(load: Load, rows: pl.DataFrame) -> None:
    """As the tables `lines` and `entered`."""
    orders = rows.remove("is_return")
    _move_recorded_lines(load, orders)
    stored = _stored_parts(load, orders)
    entered = by_hand.entered_receipts(orders, stored)
    running_totals = orders.filter(is_running_total())
    known = by_hand.filed_receipts(stored, entered).join(running_totals, ORDER, "semi")
    ahead = by_hand.ahead_of_the_file(orders, stored, entered)
    moving = by_hand.less_what_came(plain_lines(rows, known), ahead)
    parts = pl.concat([moving, settled_parts(orders, moving, stored, ahead)], how="diagonal")
    note_changes_by_hand(load, parts, stored, ahead)
    bulk.stage(load.connection, "lines", parts, load.progress)
    # As text, since a staged number is not wide enough for every id.
    bulk.stage(load.connection, "entered", entered.with_columns(pl.col("id").cast(pl.String)))


def _move_recorded_lines(load: Load, orders: pl.DataFrame) -> None:
    """A buyer records a line for a joined item, and a file then has it at the real location."""
    joined = _with_item_ids(bulk.read_frame(load.connection, "import_joined_lines"))
    at_guests = joined.join(orders, ORDER, "semi")
    if at_guests.height:
        at_hosts = orders.select("po_key", host_id=pl.col("item_id").cast(pl.Int64))
        moved = at_guests.join(at_hosts, ["host_id", "po_key"], "anti").sort("item_id")
        bulk.stage(load.connection, "at_guests", at_guests)
        bulk.stage(load.connection, "moved", moved.unique(["host_id", "po_key"], keep="first"))
        execute(load.connection, "import_move_lines")


def _stored_parts(load: Load, orders: pl.DataFrame) -> pl.DataFrame:
    """Of the lines that the file does not simply replace."""
    totalled = orders.filter(is_running_total() | (QUANTITY == 0))
    bulk.stage(load.connection, "totalled", totalled.select(ORDER).unique())
    found = _with_item_ids(bulk.read_frame(load.connection, "import_stored_parts"))
    return found.join(orders, ORDER, "semi")


def _with_item_ids(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.with_columns(pl.col("item_id").cast(pl.Int32))
