"""What a negative quantity is in a demand file: a return, or in a stock ledger a sale."""

import polars as pl

from planner.errors import Refusal
from planner.importing.stores.load import Load
from planner.presenting.words import count

FEWEST_TELLING_ROWS = 3  # one or two may well be the day's returns
QUANTITY = pl.col("quantity")


def as_demand(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    """The rows with sales positive and returns negative."""
    is_return = pl.lit(False)
    if "status" in rows:
        is_return = pl.col("status").is_in(["return", "refunded"]).fill_null(False)
    sold = QUANTITY
    if load.options.negative == "issues":
        if export := load.reading.layout.export:
            raise Refusal(
                f"{load.file_name} is {export.title}, whose signs are known.\nLeave out --negative."
            )
        sold, issued = -QUANTITY, rows.filter((QUANTITY < 0) | is_return)
        if receipts := rows.height - issued.height:
            load.notes.append(f"Left out {count(receipts, 'row')} in which no stock goes out.")
        rows = issued
    elif not (load.options.negative or load.reading.layout.export):
        signs = rows.select(negative=~is_return & (QUANTITY < 0), positive=QUANTITY > 0)
        _check_signs(load, *signs.sum().row(0))
    if "status" in rows or load.options.negative:
        rows = rows.with_columns(quantity=pl.when(is_return).then(-QUANTITY.abs()).otherwise(sold))
    load.accepted = rows
    return rows


def _check_signs(load: Load, negative: int, positive: int) -> None:
    if negative <= positive:
        return
    if negative >= FEWEST_TELLING_ROWS:
        raise Refusal(
            f"{load.file_name}: {negative:,} of {count(negative + positive, 'row')} are negative, "
            "as in a stock ledger, and would count as returns. Nothing was imported.\n"
            "If they are stock that went out, remove any transfers and scrap, and pass "
            "--negative issues: they are then demand, and the other rows are left out. "
            "If they are returns, pass --negative returns."
        )
    load.notes.append(
        "Took the negative quantities for returns. If they are sales, pass --negative issues."
    )
