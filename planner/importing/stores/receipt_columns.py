"""Columns of an orders file that are not what they seem: promised dates, and rejected goods."""

import polars as pl

from planner.importing.layout.meanings import has_word
from planner.importing.stores.load import Load
from planner.importing.stores.order_lines import DATE, ENDED, QUANTITY, STATES_RECEIVED, STATUS
from planner.presenting.words import count

CAME, ACCEPTED, REJECTED = (
    pl.col(f"{name}_quantity") for name in ("received", "accepted", "rejected")
)
SAYS_IT_CAME = "received, delivered, arrived, actual, grn"


def with_promises_as_due_dates(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    """Some systems keep the day that was promised under "Receipt Date"."""
    title = load.reading.title("receipt_date")
    is_dated = DATE.is_not_null() & (QUANTITY > 0)
    received = pl.coalesce(CAME, QUANTITY - pl.col("open_quantity"))
    nothing_came = pl.coalesce(received == 0, STATUS == "not received", False) & ~ENDED
    seems_open = STATUS.is_in(["open", "shipped", "not shipped"]) & ~STATES_RECEIVED
    is_promise = is_dated & nothing_came
    if _may_hold_promises(load) and _holds_promises(rows, is_promise, seems_open):
        is_open = nothing_came | seems_open | ((STATUS == "partly received") & ~STATES_RECEIVED)
        is_promise = is_dated & (is_open | (load.today < DATE)).fill_null(False)
    promised, doubted = rows.select(
        is_promise.sum(), doubted=(is_dated & seems_open & ~is_promise).sum()
    ).row(0)
    if promised:
        load.notes.append(
            f'Took "{title}" for the day that was promised in {count(promised, "line")}, since '
            "the file does not show that the goods came on it."
        )
    if doubted:
        load.notes.append(
            f'Mind "{title}": it makes {count(doubted, "line")} with an open status count as '
            f'received. If it is the day that was promised, pass --column "due_date={title}".'
        )
    return rows.with_columns(
        due_date=pl.coalesce("due_date", pl.when(is_promise).then(DATE)),
        receipt_date=pl.when(~is_promise).then(DATE),
    )


def _may_hold_promises(load: Load) -> bool:
    """Unless the user or the title says otherwise, or the promises have a column of their own."""
    title = load.reading.title("receipt_date")
    is_vouched_for = title == "receipt_date" or "receipt_date" in load.options.columns
    return not (is_vouched_for or has_word(title, SAYS_IT_CAME) or load.reading.title("due_date"))


def _holds_promises(rows: pl.DataFrame, is_promise: pl.Expr, seems_open: pl.Expr) -> bool:
    """A column of real receipts would be blank for some of the lines that are open."""
    never_blank = seems_open.any() & DATE.filter(seems_open).is_not_null().all()
    return bool(rows.select(is_promise.any() | never_blank).item())


def with_rejects(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    """Make `received_quantity` all that arrived, and `rejected_quantity` its useless part."""
    # A system whose received quantity is only the good part shows that by these.
    is_net = (REJECTED > 0) & ((CAME == ACCEPTED) | (REJECTED > CAME))
    # With no sign of a delivery, "accepted" may be what the supplier has agreed to send.
    is_delivered = DATE.is_not_null() | (REJECTED > 0)
    arrived = pl.coalesce(
        pl.when(is_net).then(CAME + REJECTED),
        CAME,
        pl.when(is_delivered).then(ACCEPTED + REJECTED.fill_null(0)),
    )
    rejected = pl.coalesce(REJECTED, (CAME - ACCEPTED).clip(0), 0) * (QUANTITY > 0)
    rows = rows.with_columns(received_quantity=arrived, rejected_quantity=rejected)
    if lines := rows.filter(REJECTED > 0).height:
        load.notes.append(
            f"Left out what was rejected in {count(lines, 'line')}. It is not stock, and is "
            "expected again only if an open quantity says so."
        )
    if rows.filter(ACCEPTED > 0, CAME.is_null()).height:
        load.notes.append(
            f'Mind "{load.reading.title("accepted_quantity")}": with no receipt date, it does not '
            'count as received. If it is what came, pass --column "received_quantity=...".'
        )
    return rows
