"""From the rows of an orders file to lines that are either open or received.

A report may give a line's status, and what of it has been received, cancelled or is still open.
"""

import polars as pl

from planner.importing.kinds import SMALLEST
from planner.presenting.words import count

ORDER = ["item_id", "po_key"]
ALIKE = [*ORDER, "order_date", "due_date", "quantity"]
SAME_LINE = [*ALIKE, "line_number"]
MOST_OVERDELIVERY = 1.25
QUANTITY, DATE, STATUS = pl.col("quantity"), pl.col("receipt_date"), pl.col("status")
RECEIVED, OPEN, UNSHIPPED = pl.col("received"), pl.col("open"), pl.col("unshipped")
STATES_RECEIVED = pl.any_horizontal(pl.col("received_quantity", "open_quantity").is_not_null())
NEVER_PLACED = STATUS.is_in(["cancelled", "draft"]).fill_null(False)
ENDED = STATUS.is_in(["cancelled", "draft", "closed", "received"]).fill_null(False)
COLUMNS = [
    "line",
    "po",
    *ORDER,
    "supplier_id",
    "from_location_id",
    "order_date",
    "due_date",
    "shipped_date",
    "is_return",
]


def received_and_open(rows: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    """Add what is `received`, `open` and `unshipped`. The first is null if the file cannot tell."""
    wanted = QUANTITY - pl.col("cancelled_quantity").fill_null(0)
    received = pl.coalesce(
        "received_quantity",
        wanted - pl.col("open_quantity"),
        pl.when(DATE.is_not_null() & ~NEVER_PLACED).then(wanted).when(~ENDED).then(0),
    )
    rows = rows.with_columns(received=received.clip(0).round(9), is_return=QUANTITY < 0)

    rows = _with_parts_marked(rows)
    in_parts = pl.col("in_parts")
    is_latest = (pl.col("line") == pl.col("line").sort_by(DATE, "line").last()).over(SAME_LINE)
    arrived = pl.when(in_parts).then(RECEIVED.sum().over(SAME_LINE)).otherwise(RECEIVED)
    rest = pl.coalesce("open_quantity", wanted - arrived).clip(0).round(9)
    rows = rows.with_columns(
        open=pl.when(ENDED | (in_parts & ~is_latest)).then(0).otherwise(rest),
        repeats=in_parts & ~is_latest,
        arrived=arrived,
    )
    usable = (RECEIVED - pl.col("rejected_quantity")).clip(0).round(9)
    rows = rows.with_columns(unshipped=_unshipped(), received=usable)

    undated = ((RECEIVED > 0) | (STATUS == "received")) & DATE.is_null()
    told = {
        "Not open, by their status: {}.": ENDED & DATE.is_null(),
        "Took {} that repeat what was ordered for parts of one delivery.": in_parts,
        "Counted in full, although they may be lots that repeat what was ordered: {}.": (
            pl.col("may_be_parts")
        ),
        "Received with no date, so only a later stock figure shows the goods: {}.": undated,
        "Partly received, but open in full since the file does not say how much came: {}.": (
            (STATUS == "partly received") & ~STATES_RECEIVED & DATE.is_null()
        ),
        "Not shipped, so still at the source but spoken for: {}.": (
            (UNSHIPPED > 0) & pl.col("from_location_id").is_not_null()
        ),
        "Returned to the supplier: {}.": pl.col("is_return") & ~NEVER_PLACED,
    }
    numbers = rows.select(rule.sum().alias(words) for words, rule in told.items()).row(0)
    notes += [words.format(count(n, "line")) for words, n in zip(told, numbers, strict=True) if n]
    return rows


def _with_parts_marked(rows: pl.DataFrame) -> pl.DataFrame:
    """Some reports have a row for each receipt or lot, and repeat on each what was ordered.

    Such rows are `in_parts`. Those that could as well be lines of their own only `may_be_parts`.
    """
    ordered, came, lots = QUANTITY.first(), RECEIVED.sum().round(9), pl.col("lot").drop_nulls()
    are_several = (pl.len() > 1) & (ordered > 0)
    are_receipts = (pl.col("received_quantity") > 0).fill_null(False).all()
    is_numbered = pl.col("line_number").is_not_null().all()
    on_several_days = (pl.col("received_quantity").is_not_null() & DATE.is_not_null()).all() & (
        DATE.n_unique() > 1
    )
    is_one_line = is_numbered | (lots.n_unique() > 1) | (came == ordered)
    most = pl.when(is_numbered).then(ordered * MOST_OVERDELIVERY).otherwise(ordered)
    in_parts = are_several & (on_several_days | (are_receipts & is_one_line)) & (came <= most)
    is_doubtful = is_numbered | (are_receipts & (RECEIVED < QUANTITY).all())
    # The numbers may be those of a receipt's lines, and not of the order's.
    adds_up = (are_several & are_receipts & (came == ordered)).over(ALIKE)
    rows = rows.with_columns(in_parts=in_parts.over(SAME_LINE))
    may_be_parts = (are_several & is_doubtful).over(SAME_LINE) | adds_up
    return rows.with_columns(may_be_parts=may_be_parts & ~pl.col("in_parts"))


def _unshipped() -> pl.Expr:
    """What of an open transfer has yet to leave. A quantity shipped says more than a status."""
    on_its_way = pl.col("shipped_quantity") - pl.col("arrived").fill_null(0)
    by_status = pl.when(STATUS == "not shipped", pl.col("shipped_date").is_null()).then(OPEN)
    may_be_a_transfer = pl.col("from_location_id").is_not_null() | pl.col("supplier_id").is_null()
    unshipped = pl.coalesce((OPEN - on_its_way).clip(0, OPEN).round(9), by_status)
    return pl.when(may_be_a_transfer).then(unshipped).fill_null(0)


def is_running_total() -> pl.Expr:
    """Whether an order's rows give all that has come so far, with at most the last date."""
    dates = DATE.filter(RECEIVED > 0).drop_nulls().len()
    return ((STATES_RECEIVED | ENDED).any() & (dates <= 1)).over(*ORDER, "is_return")


def plain_lines(rows: pl.DataFrame, stored: pl.DataFrame) -> pl.DataFrame:
    """Each with a `quantity` and perhaps a `receipt_date`. One of quantity 0 only names its order.

    `stored` are the receipts on record for the orders that have a running total. Those that the
    total includes keep their own dates.
    """
    returns, orders = rows.filter("is_return"), rows.remove("is_return")
    so_far = orders.group_by(ORDER).agg(
        pl.col(COLUMNS).exclude(ORDER).first(),
        total=pl.when(RECEIVED.is_not_null().all()).then(RECEIVED.sum()).otherwise(float("inf")),
        last=DATE.filter(RECEIVED > 0).max(),
    )
    last, total = pl.col("last"), pl.col("total")
    earlier = stored.join(so_far, ORDER).filter(last.is_null() | (last > DATE))
    earlier = earlier.filter(
        pl.when(last.is_null()).then(total > 0).otherwise(QUANTITY.sum().over(ORDER) < total)
    )
    earlier = earlier.with_columns(order_date=pl.min_horizontal("order_date", DATE))
    known = earlier.group_by(ORDER).agg(known=QUANTITY.sum())
    since = RECEIVED - pl.col("known").fill_null(0)
    receipts = orders.drop_nulls("receipt_date").join(known, ORDER, "left")
    receipts = receipts.with_columns(quantity=since.round(9)).filter(RECEIVED > 0, QUANTITY > 0)

    # An order that is cancelled outright takes its returns with it.
    cancelled = orders.filter(QUANTITY.eq(0).all().over(ORDER)).join(returns, ORDER, "anti")
    still_open = orders.with_columns(receipt_date=pl.lit(None, pl.Date))
    waiting = still_open.filter(UNSHIPPED > 0).with_columns(quantity=UNSHIPPED, shipped=False)
    gone = [
        earlier,
        receipts,
        still_open.with_columns(quantity=(OPEN - UNSHIPPED).round(9)),
        returns.with_columns(quantity=QUANTITY * ~NEVER_PLACED),
        cancelled.with_columns(is_return=True),
    ]
    parts = [*(part.with_columns(shipped=True) for part in gone), waiting]
    lines = pl.concat(part.select(*COLUMNS, DATE, QUANTITY, "shipped") for part in parts)
    return lines.with_columns(QUANTITY * (QUANTITY.abs() >= SMALLEST)).sort(
        "line", maintain_order=True
    )
