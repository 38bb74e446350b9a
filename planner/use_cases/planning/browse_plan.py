"""Search, filter, sort and page the plan, quickly at any size."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from threading import Lock
from typing import Any, Literal

import polars as pl
from pydantic import BaseModel, Field

from planner.alerts.checks import ToCheck
from planner.db.database import Connection, Database
from planner.db.journal.entries import last_removal
from planner.db.results import plans
from planner.db.results.current_plan import NO_PLAN, current_run
from planner.errors import NotFound
from planner.lazy import cached_property
from planner.planning.actions.registry import URGENCY
from planner.planning.arrays import Ints
from planner.presenting.rows import Rows
from planner.purchasing.buy_list import Total
from planner.use_cases.planning.plan_gaps import Gaps, gaps_by_group

CODES = ("sku", "location", "supplier", "category", "abc_class", "action")
FLAGS = ("below_reorder_point", "warned", "to_check")
Order = Literal[
    "urgency",
    "sku",
    "supplier",
    "abc_class",
    "on_hand",
    "on_order",
    "expected_daily_demand",
    "safety_stock",
    "reorder_point",
    "days_of_cover",
    "order_quantity",
]


@dataclass(frozen=True)
class Priced:
    """A set of lines to buy."""

    total: Total = field(default_factory=Total)
    to_check: ToCheck = field(default_factory=ToCheck)
    doubtful: list[tuple[Decimal, int]] = field(default_factory=list)
    """The cost and the item's id of each line to check, the dearest first."""


@dataclass(frozen=True)
class PlanIndex:
    """The columns of one run's plan that pages filter, sort and add up, most urgent row first."""

    run_id: int
    as_of: date
    items: pl.DataFrame
    codes: dict[str, list[str]]
    """The locations, suppliers and categories that there are."""
    costs: dict[int, Priced] = field(default_factory=dict)
    """What each set of alerts that has been priced costs under this plan, by its fingerprint."""

    @cached_property
    def doubtful_item_ids(self) -> Ints:
        return self.items["item_id"].filter(self.items["to_check"]).to_numpy()

    @cached_property
    def gaps(self) -> dict[tuple[str, str | None], Gaps]:
        return gaps_by_group(self.items)


class PlanIndexCache:
    """Keeps the current plan's index in memory. It is read again when the plan has changed."""

    def __init__(self) -> None:
        self._turn = Lock()
        self._kept: tuple[Any, PlanIndex] | None = None

    def current(self, connection: Connection) -> PlanIndex | None:
        if not (run := current_run(connection)):
            return None
        # After a restore, the id alone may be another plan's.
        version = (
            run.id,
            run.started_at,
            run.replans,
            last_removal(connection),
        )
        with self._turn:
            if not self._kept or self._kept[0] != version:
                self._kept = version, _read_index(connection, run.id, run.as_of)
            return self._kept[1]


class PlanFilter(BaseModel):
    """Which rows of the plan, in what order. Codes match in any case."""

    search: str = Field(
        default="", max_length=500
    )  # words that must all be in the code or the name
    sku: str | None = None
    location: str | None = None
    supplier: str | None = None
    category: str | None = None
    abc_class: str | None = None
    action: str | None = None
    below_reorder_point: bool = False
    warned: bool = False
    to_check: bool = False
    sort: Order = "urgency"
    descending: bool = False


@dataclass(frozen=True)
class FoundItems:
    index: PlanIndex
    rows: Rows
    total: int
    ordered: set[tuple[str, str]]
    """SKU and location of the items that have been ordered since the run."""


def browse_plan(
    database: Database, indexes: PlanIndexCache, query: PlanFilter, offset: int, limit: int | None
) -> FoundItems | None:
    """Rows with the columns of the view `plan`. None if there is no plan."""
    with database.snapshot() as connection:
        if not (index := indexes.current(connection)):
            return None
        items = index.items.select("item_id", "sku_id", *CODES, *FLAGS)
        items = items.with_columns(order=index.items[query.sort])
        items = items.filter(_conditions(connection, query)).select("item_id", "order")
        items = items.sort(
            "order", descending=query.descending, nulls_last=True, maintain_order=True
        )
        ids = items["item_id"].slice(offset, limit).to_list()
        rows = plans.read_rows(connection, index.run_id, ids)
        return FoundItems(index, rows, items.height, plans.just_ordered(connection))


def show_plan(database: Database, only: PlanFilter, limit: int | None) -> tuple[Rows, int]:
    """For a single look: the first rows, and how many match in all."""
    if not (found := browse_plan(database, PlanIndexCache(), only, 0, limit)):
        raise NotFound(NO_PLAN)
    return found.rows, found.total


def most_urgent_first(items: pl.DataFrame) -> pl.DataFrame:
    urgency = pl.col("action").replace_strict(URGENCY, return_dtype=pl.Int8)
    return items.sort(urgency, "stockout_date", "abc_class", "sku", "location", nulls_last=True)


def _conditions(connection: Connection, query: PlanFilter) -> list[pl.Expr]:
    conditions = [pl.col(flag) for flag in FLAGS if getattr(query, flag)]
    conditions += [
        _key(pl.col(name)) == _key(pl.lit(code)) for name in CODES if (code := getattr(query, name))
    ]
    if words := query.search.split():
        # Names are searched where they are stored, since an import changes them between runs.
        matching = plans.skus_matching(connection, words)
        conditions.append(pl.col("sku_id").is_in(pl.lit(matching, pl.List(pl.Int64))))
    return conditions or [pl.lit(True)]


def _key(code: pl.Expr) -> pl.Expr:
    return code.str.strip_chars().str.normalize().str.to_lowercase()


def _read_index(connection: Connection, run_id: int, as_of: date) -> PlanIndex:
    items = most_urgent_first(plans.read_index(connection, run_id))
    codes = {
        name: sorted(items[name].drop_nulls().unique(), key=str.casefold)
        for name in ("location", "supplier", "category")
    }
    return PlanIndex(run_id, as_of, items.with_row_index("urgency").rechunk(), codes)
