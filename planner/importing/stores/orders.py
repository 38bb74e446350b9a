"""Purchase order lines, open and received."""

import polars as pl

from planner.db import bulk
from planner.importing.kinds import SMALLEST
from planner.importing.stores.load import Load, with_all
from planner.importing.summary import Changes

ORDERED, RECEIVED, QUANTITY = pl.col("order_date"), pl.col("receipt_date"), pl.col("quantity")
FAULT = (
    pl.when(RECEIVED.lt(ORDERED))
    .then(pl.format("receipt_date {} is before order_date {}", RECEIVED, ORDERED))
    .when(QUANTITY.is_between(0, SMALLEST, closed="none"))
    .then(pl.format(f"quantity {{}} is below {SMALLEST:f}, and only 0 cancels", QUANTITY))
)


def store_orders(load: Load) -> Changes:
    rows = with_all(
        load.reading.rows, supplier=pl.Categorical, due_date=pl.Date, receipt_date=pl.Date
    )
    rows = load.good_rows(rows, FAULT)
    load.note_future(rows["order_date"], "a run sees that order")
    load.note_future(rows["receipt_date"], "that order counts as received")
    lines = rows.select(
        "line",
        pl.col("po").cast(pl.String),
        load.item_ids(rows),
        load.catalogue.ids(rows["supplier"]),
        "order_date",
        "due_date",
        "receipt_date",
        "quantity",
    )
    bulk.stage(load.connection, "lines", lines, load.progress)
    closed = 0
    if load.options.replace:
        bulk.stage(load.connection, "spared", load.reading.bad_rows.rows.select("po"))
        closed = bulk.execute(load.connection, "import_close_orders").rowcount
    counts = bulk.execute(load.connection, "import_orders").one()
    return Changes(**counts._asdict(), closed=closed)
