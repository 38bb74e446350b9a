"""What is stored about the lines to check, and the excluded days and counts that settle them."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from planner.db.buying.quotes import repriced
from planner.db.buying.to_do import (
    AlertCost,
)
from planner.db.rows import rows_as
from planner.db.statements import execute
from planner.db.tables import exclusions, stock_figures


class Doubt(NamedTuple):
    """A row of checks.sql."""

    alert_id: int
    item_id: int
    order_quantity: float
    inventory_position: float
    check_kind: str
    check_reason: str
    check_day: date | None
    reorder_point: float
    min_order_quantity: float | None
    pack_size: float | None
    settings: dict[str, tuple[float | str, str]] | None
    members: list[int]
    counted_since: bool


class Sale(NamedTuple):
    """A row of check_sales.sql."""

    item_id: int
    seller_id: int
    sku: str
    location: str
    first_day: date
    last_day: date
    is_excluded: bool


class ExcludedStretch(NamedTuple):
    """A row of item_exclusions.sql."""

    item_id: int
    sku: str
    location: str
    first_day: date
    last_day: date
    reason: str | None


class Shelf(NamedTuple):
    """A row of check_shelves.sql."""

    item_id: int
    sku: str
    location: str
    counted_on: date | None
    reserved: float
    incoming: float


class _Seller(NamedTuple):
    """A row of item_sellers.sql."""

    item_id: int
    seller_id: int


def doubts(connection: sa.Connection, run_id: int, item_ids: Sequence[int]) -> list[Doubt]:
    return rows_as(Doubt, execute(connection, "checks", run_id=run_id, item_ids=list(item_ids)))


def alert_costs(
    connection: sa.Connection, run_id: int, alert_ids: Sequence[int]
) -> list[AlertCost]:
    found = execute(connection, "check_alert_costs", run_id=run_id, alert_ids=list(alert_ids))
    return repriced(connection, run_id, rows_as(AlertCost, found))


def sales_on(connection: sa.Connection, run_id: int, days: Mapping[int, date]) -> list[Sale]:
    """The sales behind each item's demand on its day. `days` has one for each item's id."""
    item_ids, seller_ids = map(list, zip(*_sellers(connection, run_id, list(days)), strict=True))
    asked = {"item_ids": item_ids, "seller_ids": seller_ids, "days": [*map(days.get, item_ids)]}
    return rows_as(Sale, execute(connection, "check_sales", **asked))


def excluded_stretches(
    connection: sa.Connection, run_id: int, item_ids: list[int]
) -> list[ExcludedStretch]:
    """Of these items, and of those whose sales are part of their demand."""
    sellers = [row.seller_id for row in _sellers(connection, run_id, item_ids)]
    return rows_as(ExcludedStretch, execute(connection, "item_exclusions", item_ids=sellers))


def shelves(connection: sa.Connection, run_id: int, item_id: int, today: date) -> list[Shelf]:
    return rows_as(
        Shelf, execute(connection, "check_shelves", run_id=run_id, item_id=item_id, today=today)
    )


def exclude(connection: sa.Connection, item_id: int, first: date, last: date, reason: str) -> None:
    days = (first + timedelta(later) for later in range((last - first).days + 1))
    rows = [{"item_id": item_id, "day": day, "reason": reason or None} for day in days]
    connection.execute(insert(exclusions).on_conflict_do_nothing(), rows)


def remove_exclusions(connection: sa.Connection, item_id: int, first: date, last: date) -> int:
    chosen = exclusions.c.item_id == item_id, exclusions.c.day.between(first, last)
    return connection.execute(exclusions.delete().where(*chosen)).rowcount


def add_count(connection: sa.Connection, item_id: int, day: date, **figures: float) -> None:
    connection.execute(stock_figures.insert().values(item_id=item_id, day=day, **figures))


def remove_counts(connection: sa.Connection, item_ids: Sequence[int], day: date) -> int:
    chosen = stock_figures.c.item_id.in_(item_ids), stock_figures.c.day == day
    return connection.execute(stock_figures.delete().where(*chosen)).rowcount


def _sellers(connection: sa.Connection, run_id: int, item_ids: list[int]) -> list[_Seller]:
    return rows_as(_Seller, execute(connection, "item_sellers", run_id=run_id, item_ids=item_ids))
