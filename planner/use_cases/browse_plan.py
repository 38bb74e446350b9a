"""Search, filter, sort and page the plan, quickly at any size."""

from dataclasses import dataclass, field
from datetime import date
from threading import Lock
from typing import Any

import polars as pl
import sqlalchemy as sa

from planner.alerts.buy_list import Total
from planner.alerts.current_plan import current_run
from planner.db.bulk import execute, read_frame
from planner.db.database import Database
from planner.db.plans import COLUMNS, URGENCY
from planner.rows import Rows

CODES = ("sku", "location", "supplier", "category", "abc_class", "action")


@dataclass(frozen=True)
class Outline:
    """The columns of one run's plan that pages filter, sort and add up, most urgent row first."""

    run_id: int
    as_of: date
    items: pl.DataFrame
    codes: dict[str, list[str]]
    """The locations, suppliers and categories that there are."""
    costs: dict[int, Total] = field(default_factory=dict)
    """What each set of alerts that has been priced costs under this plan, by its fingerprint."""


class Outlines:
    """Keeps the current plan's outline in memory. A published plan never changes."""

    def __init__(self) -> None:
        self._turn = Lock()
        self._kept: tuple[Any, Outline] | None = None

    def current(self, connection: sa.Connection) -> Outline | None:
        if not (run := current_run(connection)):
            return None
        version = run.id, run.started_at  # after a restore, the id alone may be another plan's
        with self._turn:
            if not self._kept or self._kept[0] != version:
                self._kept = version, _read_outline(connection, run.id, run.as_of)
            return self._kept[1]


@dataclass(frozen=True)
class ItemQuery:
    search: str = ""
    """Words that must all be in the code or the name."""
    sku: str = ""
    location: str = ""
    supplier: str = ""
    category: str = ""
    abc_class: str = ""
    action: str = ""
    below_reorder_point: bool = False
    warned: bool = False
    sort: str = "urgency"
    descending: bool = False


@dataclass(frozen=True)
class FoundItems:
    outline: Outline
    rows: Rows
    total: int
    ordered: set[tuple[str, str]]
    """SKU and location of the items that have been ordered since the run."""


def browse_plan(
    database: Database, outlines: Outlines, query: ItemQuery, offset: int, limit: int | None
) -> FoundItems | None:
    """Rows with the columns of the view `plan`. None if there is no plan."""
    with database.snapshot() as connection:
        if not (outline := outlines.current(connection)):
            return None
        items = outline.items.select("item_id", "sku_id", *CODES, "below_reorder_point", "warned")
        items = items.with_columns(order=outline.items[query.sort])
        items = items.filter(_conditions(connection, query)).select("item_id", "order")
        items = items.sort(
            "order", descending=query.descending, nulls_last=True, maintain_order=True
        )
        ids = items["item_id"].slice(offset, limit).to_list()
        found = execute(connection, "browse_rows", run_id=outline.run_id, item_ids=ids)
        ordered = execute(connection, "browse_ordered", run_id=outline.run_id)
        return FoundItems(
            outline,
            Rows(COLUMNS, found.columns(*COLUMNS).all()),
            items.height,
            {(row.sku, row.location) for row in ordered},
        )


def _conditions(connection: sa.Connection, query: ItemQuery) -> list[pl.Expr]:
    conditions = [pl.col(flag) for flag in ("below_reorder_point", "warned") if vars(query)[flag]]
    conditions += [
        _key(pl.col(name)) == _key(pl.lit(code)) for name in CODES if (code := vars(query)[name])
    ]
    if words := query.search.split():
        # Names are searched where they are stored, since an import changes them between runs.
        matching = execute(connection, "browse_search", words=words).scalar_one()
        conditions.append(pl.col("sku_id").is_in(pl.lit(matching, pl.List(pl.Int64))))
    return conditions or [pl.lit(True)]


def _key(code: pl.Expr) -> pl.Expr:
    return code.str.strip_chars().str.normalize().str.to_lowercase()


def _read_outline(connection: sa.Connection, run_id: int, as_of: date) -> Outline:
    # A new plan's rows are missing from the statistics, which take them for a handful.
    connection.exec_driver_sql("SET LOCAL enable_nestloop = off")
    items = read_frame(connection, "browse_outline", run_id=run_id)
    connection.exec_driver_sql("SET LOCAL enable_nestloop = on")
    urgency = pl.col("action").replace_strict(URGENCY, return_dtype=pl.Int8)
    items = items.sort(urgency, "stockout_date", "abc_class", "sku", "location", nulls_last=True)
    codes = {
        name: sorted(items[name].drop_nulls().unique(), key=str.casefold)
        for name in ("location", "supplier", "category")
    }
    return Outline(run_id, as_of, items.with_row_index("urgency").rechunk(), codes)
