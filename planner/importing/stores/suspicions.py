"""Signs that a file of the right kind is still the wrong one: another company's, or garbled."""

from datetime import timedelta

import polars as pl
import polars.selectors as cs

from planner.db.copying import bulk
from planner.db.statements import execute
from planner.importing.stores.load import Load, with_all
from planner.importing.summary import Changes
from planner.presenting.words import count

FEW_KNOWN = 0.1
FEWEST_NEW_SKUS = 2
FEWEST_IN_A_LIST_OF_SKUS = 10  # a short list of new products is an ordinary file
FEWEST_ROWS = 10
WHOLESALE, MOST = 1 / 3, 2 / 3
STOCK_FAR_OFF, COST_FAR_OFF = 5, 2  # so many times the stored figure, or so many times less
SKUS_SAMPLED = 1_000
CHANGED_AS_A_RULE = ("skus", "offers", "rates", "orders", "stock", "forecasts")
LONG_OVERDUE = timedelta(30)


def before_writing(load: Load, kind: str) -> list[str]:
    found = _stock_far_off(load) if kind == "stock" else None
    return [found] if found else []


def after_writing(load: Load, kind: str, changes: Changes, entry_id: int) -> list[str]:
    found = [_strange_codes(load, kind, changes), _wholesale(load, kind, changes)]
    if kind in ("skus", "offers"):
        found.append(_costs_far_off(load, changes, entry_id))
    if kind == "customer_orders":
        found.append(_long_overdue(load))
    if load.zeroed:
        found.append(_much_set_to_zero(load))
    return list(filter(None, found))


def _is_wholesale(rows: int, out_of: int) -> bool:
    return rows >= max(FEWEST_ROWS, WHOLESALE * out_of)


def _strange_codes(load: Load, kind: str, changes: Changes) -> str | None:
    new, fewest = load.catalogue.created["SKU"], FEWEST_NEW_SKUS
    if kind == "skus":
        new, fewest = new + changes.added, FEWEST_IN_A_LIST_OF_SKUS
    # With --replace, a stock file also names what it sets to zero.
    in_file = load.accepted["sku"].n_unique() if kind == "stock" else load.catalogue.skus_named()
    known = in_file - new
    if new < fewest or known > FEW_KNOWN * in_file:
        return None
    stored = load.catalogue.skus_stored() - new
    if known >= stored / 2:  # the first full file after a small one
        return None
    shared = f"only {known:,} are" if known > 1 else "only 1 is" if known else "none is"
    return (
        f"Of the file's {count(in_file, 'SKU')}, {shared} among the {stored:,} that were stored. "
        "It may be another company's, or use other codes."
    )


def _wholesale(load: Load, kind: str, changes: Changes) -> str | None:
    if kind == "customer_orders":  # most of an order book may ship between two files
        return _all_gone(changes)
    removed, changed = changes.removed + changes.closed, changes.changed
    # A file of sales often begins with the day that the one before had only in part.
    goes_on = changed <= min(changes.added, load.catalogue.items_named())
    if kind in CHANGED_AS_A_RULE or (kind == "demand" and goes_on):
        changed = 0
    covered = changes.changed + changes.unchanged + removed
    if not _is_wholesale(changed + removed, covered):
        return None
    verbs = [verb for verb, rows in (("changes", changed), ("removes", removed)) if rows]
    return (
        f"The file {' or '.join(verbs)} {changed + removed:,} of the {covered:,} stored rows "
        "that it covers."
    )


def _all_gone(changes: Changes) -> str | None:
    if changes.removed < FEWEST_ROWS or changes.removed <= MOST * (
        changes.written + changes.unchanged
    ):
        return None
    return f"The file ends {changes.removed:,} stored lines, and has few to take their place."


def _long_overdue(load: Load) -> str | None:
    due = load.accepted.filter(pl.col("open") > 0)["due_date"]
    overdue = int((due < load.today - LONG_OVERDUE).sum())
    if overdue < max(FEWEST_ROWS, MOST * len(due)):
        return None
    return (
        f"Of the file's {count(len(due), 'open row')}, {overdue:,} were due over "
        f"{LONG_OVERDUE.days} days ago, and will be bought for. They may have shipped already."
    )


def _much_set_to_zero(load: Load) -> str | None:
    in_file = load.accepted.select(cs.by_name("sku", "location", require_all=False)).n_unique()
    if not _is_wholesale(load.zeroed, load.zeroed + in_file):
        return None
    return (
        f"The file has {count(in_file, 'item')}, and sets {load.zeroed:,} others to zero. "
        "It may be only a part of the stock report."
    )


def _stock_far_off(load: Load) -> str | None:
    """Each sampled item's latest figure in the file, beside its latest stored one."""
    rows = with_all(load.reading.rows, date=pl.Date)
    sampled = rows["sku"].unique(maintain_order=True)
    sampled = sampled.gather_every(len(sampled) // SKUS_SAMPLED + 1)
    rows = rows.join(sampled.to_frame(), "sku", "semi")
    rows = rows.with_columns(load.catalogue.item_ids(rows, create=False)).drop_nulls("item_id")
    latest = rows.filter(pl.col("date").eq_missing(pl.max("date").over("item_id")))
    bulk.stage(load.connection, "counted", latest.group_by("item_id").agg(pl.sum("on_hand")))
    found = execute(load.connection, "import_stock_far_off", times=STOCK_FAR_OFF).one()
    if found.far < max(FEWEST_ROWS, found.compared / 2):
        return None
    return (
        f"The stock of {found.far / found.compared:.0%} of the items is over {STOCK_FAR_OFF} times "
        "their last figure, or that many times less. It may be values, or another unit."
    )


def _costs_far_off(load: Load, changes: Changes, entry_id: int) -> str | None:
    far = execute(
        load.connection, "import_costs_far_off", entry_id=entry_id, times=COST_FAR_OFF
    ).scalar_one()
    if not _is_wholesale(far, changes.changed + changes.unchanged):
        return None
    return (
        f"The file doubles or halves {far:,} stored costs, or more than that. "
        "It may have another currency, unit or decimal mark."
    )
