"""What the summary of an orders file says of the lines that were stored before it."""

import polars as pl

from planner.db.statements import execute
from planner.importing.kinds import SMALLEST
from planner.importing.stores.load import Load
from planner.importing.stores.order_lines import DATE, ORDER, QUANTITY
from planner.presenting.words import count, some_of

ORDERS_NAMED = 5
STATE = pl.col("state")


def note_changes_by_hand(
    load: Load, parts: pl.DataFrame, stored: pl.DataFrame, ahead: pl.DataFrame
) -> None:
    """`parts` are the file's, moving and settled. `ahead` has the receipts that it lacks."""
    if kept := ahead.filter(pl.col("entered") > 0).height:
        load.notes.append(
            f"Kept the receipts of {count(kept, 'line')} that were entered here, and that the "
            "file does not have yet."
        )
    changed = stored.filter(pl.col("changed_here").any().over(ORDER))
    state = pl.when(DATE.is_null()).then(pl.lit("open")).otherwise(pl.lit("received"))
    filed = parts.join(changed, ORDER, "semi").remove("is_return")
    filed = filed.with_columns(state=pl.coalesce("settled_as", state))
    entered = ahead.select(*ORDER, quantity="entered", state=pl.lit("received"))
    before, after = _standing(changed), _standing(pl.concat([filed, entered], how="diagonal"))
    differs = (QUANTITY - pl.col("quantity_after")).abs() >= SMALLEST
    differs |= pl.col("due_date") != pl.col("due_date_after")
    undone = before.join(after, ORDER, suffix="_after").filter(differs)
    if numbers := undone["po"].unique().sort().to_list():
        load.notes.append(
            f"The file has other quantities or due dates for {some_of(numbers)} than were set "
            "here, and replaces them. If a change is to stay, make it in your own system too."
        )


def note_orders_open_elsewhere(load: Load) -> None:
    found = execute(load.connection, "import_open_elsewhere").all()
    for line in found[:ORDERS_NAMED]:
        load.notes.append(f"{line.po} is also open for {line.sku} at {line.location}.")
    if more := found[ORDERS_NAMED:]:
        load.notes.append(f"So are {count(len(more), 'more line')}.")
    if found:
        load.notes.append(
            "An order that has moved counts at both locations. Import its old line with quantity "
            "0, or pass --replace if the file has all open orders."
        )


def _standing(parts: pl.DataFrame) -> pl.DataFrame:
    """For each line: what is open or has come, and the last day that any of it is due."""
    return parts.group_by(ORDER).agg(
        pl.first("po"),
        QUANTITY.filter(STATE.is_in(["open", "received"])).sum(),
        pl.col("due_date").filter(STATE == "open", QUANTITY > 0).max(),
    )
