"""The stored lines of customer orders, which files of orders and files of sales both write."""

from datetime import date

import polars as pl

from planner.db.copying import bulk
from planner.db.copying.packed import in_blocks, read_in_blocks
from planner.db.statements import among
from planner.db.tables import promised_lines
from planner.importing.stores.load import Load
from planner.importing.summary import Changes
from planner.planning.arrays import Days, Floats, Ints, Texts, as_frame
from planner.presenting.words import one_line, some_of

ORDER = ["item_id", "key"]
LINE = [*ORDER, "due_date"]
WRITTEN = [
    *("item_id", "order_number", "due_date", "quantity", "customer"),
    *("source", "is_a_sale", "shipped_before", "stated_on"),
]
FROM_ORDERS_FILE = ""
"""The `source` of the lines that no sales file gave."""
ORDERS_NAMED = 3


def stored_lines(load: Load, sales_from: date = date.min) -> pl.DataFrame:
    """Those that are sales too are many, so only the ones due from `sales_from` are read."""
    stored = bulk.read_frame(load.connection, "import_stored_promises", first_day=sales_from)
    return stored.cast({"item_id": pl.Int32})


def with_keys(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    """With `key`: the form in which the order's number is compared."""
    return rows.with_columns(key=load.catalogue.keys(rows["order_number"]))


def with_sold(load: Load, orders: pl.DataFrame) -> pl.DataFrame:
    """With `sold`: the units of each row's order and item that the stored sales show as shipped."""
    bulk.stage(load.connection, "promised", orders.select(ORDER).unique())
    sold = bulk.read_frame(load.connection, "import_shipped_sales").cast({"item_id": pl.Int32})
    return orders.join(sold, ORDER, "left").with_columns(pl.col("sold").fill_null(0))


def still_open(load: Load, lines: pl.DataFrame) -> pl.DataFrame:
    """Those of the stored lines that sales have not used up, each with what is `left` of it."""
    kinds = {"item_id": Ints, "order_number": Texts, "due_date": Days, "quantity": Floats}
    blocks = in_blocks(lines["item_id"].unique().sort().to_numpy())
    columns = read_in_blocks(load.connection, "plan_customer_orders", kinds, blocks, as_of=date.max)
    found = as_frame(columns).cast({"item_id": pl.Int32, "due_date": pl.Date})
    same = ["item_id", "order_number", "due_date"]
    return lines.join(found.group_by(same).agg(left=pl.sum("quantity")), same)


def named(lines: pl.DataFrame) -> str:
    unnumbered = pl.format("one due on {}", "due_date")
    names = lines.select(pl.col("order_number").replace("", None).fill_null(unnumbered))
    return some_of([*map(one_line, names.to_series().unique().sort())], ORDERS_NAMED)


def rewrite(load: Load, old: pl.DataFrame, new: pl.DataFrame) -> Changes:
    """Put new lines in the place of stored ones. Those that are sales too are not counted."""
    same = [*LINE, *(name for name in WRITTEN if name not in (*LINE, "order_number"))]
    outdated = old.join(new, same, "anti", nulls_equal=True)
    fresh = new.join(old, same, "anti", nulls_equal=True)
    repeated = old.join(outdated, "id", "anti")
    if outdated.height:
        gone = among(promised_lines.c.id, outdated["id"].to_list())
        load.connection.execute(promised_lines.delete().where(gone))
    bulk.copy_in(load.connection, promised_lines, fresh.sort(LINE).select(WRITTEN))
    if repeated.height:  # so that undoing the file that first gave them leaves them
        load.catalogue.note_named(promised_lines, repeated["id"])

    outdated, fresh, repeated = (each.remove("is_a_sale") for each in (outdated, fresh, repeated))
    changed = fresh.join(outdated, LINE, "semi").height
    return Changes(fresh.height - changed, changed, repeated.height, outdated.height - changed)
