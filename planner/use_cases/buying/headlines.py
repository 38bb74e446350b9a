"""The state of the stock in a few figures, and what to know before trusting them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime

import numpy as np
import polars as pl

from planner.config import Config
from planner.db.database import Connection
from planner.db.results import plans
from planner.db.results.current_plan import existing_run, notes_on
from planner.db.running import runs
from planner.db.upkeep import health
from planner.planning import formulas
from planner.planning.supply.stock import STALE_DAYS
from planner.presenting.words import count
from planner.use_cases.planning.browse_plan import PlanIndex

LATE_FEEDS_NAMED = 3


@dataclass(frozen=True)
class ExpiringStock:
    items: int
    unvalued: int
    value: float | None

    @classmethod
    def of(cls, items: pl.DataFrame) -> "ExpiringStock | None":
        """None if no stock is expected to expire unsold."""
        values = items.select("expires", "expiring_value").filter("expires")["expiring_value"]
        value = float(values.sum()) if values.count() else None
        return cls(len(values), values.null_count(), value) if len(values) else None

    @property
    def note(self) -> str:
        unknown = f", {self.unvalued:,} of unknown cost" if self.unvalued else ", at cost"
        return count(self.items, "item") + unknown


@dataclass(frozen=True)
class Headlines:
    as_of: date
    finished_at: datetime
    """Of the plan's run."""
    items: int
    below_reorder_point: int
    stock_value: float | None
    excess_value: float
    expiring: ExpiringStock | None
    turnover: float | None
    """Times a year, of the planned items, at the mean demand of each item's window."""
    unvalued: int
    """Items that those two leave out, for want of a unit cost or a stock figure."""
    uncounted: int
    """Selling items with no stock figure."""
    warnings: list[str]


def headlines(
    connection: Connection, config: Config, index: PlanIndex, location: str | None
) -> Headlines:
    items = index.items.select(
        *("location", "below_reorder_point", "stock_value", "daily_cost_of_sales", "counted_on"),
        *("action", "role", "excess_value", "expires", "expiring_value"),
        uncounted=(pl.col("action") == "unknown") & (pl.col("expected_daily_demand") > 0),
    )
    if location:
        items = items.filter(location=location)
    valued = items.drop_nulls("stock_value")
    value = float(valued["stock_value"].sum())
    sold = float(valued["daily_cost_of_sales"].sum()) * formulas.DAYS_IN_A_YEAR
    inactive = plans.inactive_totals(connection, index.run_id, location)
    return Headlines(
        as_of=index.as_of,
        finished_at=runs.finished_at(connection, index.run_id),
        items=items.height,
        below_reorder_point=int(items["below_reorder_point"].sum()),
        stock_value=value + inactive.stock_value if valued.height or inactive.stock_value else None,
        excess_value=float(items["excess_value"].sum()) + inactive.excess_value,
        expiring=ExpiringStock.of(items),
        turnover=formulas.turnover(np.array(sold), np.array(value)).item() if value else None,
        unvalued=items.filter(pl.col("stock_value").is_null(), pl.col("role").is_null()).height
        + inactive.unvalued,
        uncounted=int(items["uncounted"].sum()),
        warnings=[
            *_failed_run(connection),
            *notes_on(existing_run(connection), config.today()),
            *_late_feeds(connection, location),
            *_doubtful_stock(items, index),
        ],
    )


def _failed_run(connection: Connection) -> list[str]:
    last = health.last_run(connection)
    if not last or last.status not in ("failed", "interrupted"):
        return []
    cause = (last.error or "it was interrupted").partition("\n")[0].removesuffix(".")
    return [f"The last run failed, so this is the plan from before it: {cause}."]


def _late_feeds(connection: Connection, location: str | None) -> list[str]:
    late = [feed for feed in health.late_feeds(connection).items() if location in (None, feed[0])]
    named = [f"Sales at {place} are late ({detail})." for place, detail in late[:LATE_FEEDS_NAMED]]
    if more := len(late) - len(named):
        named.append(f"Sales are late at {count(more, 'more location')}.")
    return named


def _doubtful_stock(items: pl.DataFrame, index: PlanIndex) -> Iterator[str]:
    age = (pl.lit(index.as_of) - pl.col("counted_on")).dt.total_days()
    if stale := items.select((age > STALE_DAYS).sum()).item():
        yield f"The stock figure is more than {STALE_DAYS} days old for {count(stale, 'item')}."
    # The run's own warning tells of those that sell, and why.
    if (uncounted := int((items["action"] == "unknown").sum())) and not items["uncounted"].any():
        yield f"Nothing can be suggested for {count(uncounted, 'item')} with no stock figure."
