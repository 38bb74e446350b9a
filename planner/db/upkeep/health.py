"""What the tables say of the state of the service and of its data."""

from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

import sqlalchemy as sa

from planner.db import tables
from planner.db.connections import locks
from planner.db.copying.bulk import allow_nested_loops
from planner.db.rows import row_as, the_row_as
from planner.db.statements import execute
from planner.presenting.rows import Rows

PROBLEM_COLUMNS = ("sku", "location", "problem", "detail")
MAIN_KINDS = {
    "demand": tables.demand_observations.select(),
    "stock": tables.stock_figures.select(),
    "skus": tables.skus.select().where(tables.skus.c.unit_cost.is_not(None)),
    "orders": tables.lead_time_receipts.select(),
}

problems = sa.table("data_problems", *map(sa.column, PROBLEM_COLUMNS), schema="planner")


class VitalSigns(NamedTuple):
    """The row of vital_signs.sql."""

    run_age_seconds: Decimal | None
    open_alerts: int
    undelivered_messages: int


class DataAge(NamedTuple):
    """The row of data_age.sql."""

    demand_until: date | None
    stock_until: date | None


class Heartbeat(NamedTuple):
    """What a service with a schedule last said of itself."""

    seen_at: datetime
    schedule: str
    timezone: str


class LastRun(NamedTuple):
    """The row of last_run.sql."""

    id: int
    as_of: date
    started_at: datetime
    status: str
    error: str | None
    items: int | None
    to_buy: int | None
    to_expedite: int | None


def last_run(connection: sa.Connection) -> LastRun | None:
    lock = {"namespace": locks.NAMESPACE, "run_lock": locks.Lock.RUN.value}
    return row_as(LastRun, execute(connection, "last_run", **lock))


def late_feeds(connection: sa.Connection) -> dict[str, str]:
    """What the last run said of each location whose sales were late."""
    places = tables.locations.c
    query = sa.select(places.location, tables.late_feeds.c.detail).join(tables.late_feeds)
    return dict(connection.execute(query.order_by(places.key)).all())


def heartbeat(connection: sa.Connection) -> Heartbeat | None:
    return row_as(Heartbeat, connection.execute(sa.select(*tables.heartbeat.c[Heartbeat._fields])))


def data_age(connection: sa.Connection) -> DataAge:
    return the_row_as(DataAge, execute(connection, "data_age"))


def undelivered(connection: sa.Connection) -> list[sa.RowMapping]:
    return list(execute(connection, "undelivered").mappings())


def vital_signs(connection: sa.Connection) -> VitalSigns:
    return the_row_as(VitalSigns, execute(connection, "vital_signs"))


def has_skus(connection: sa.Connection) -> bool:
    return bool(connection.scalar(sa.select(sa.exists(tables.skus.select()))))


def has_prices(connection: sa.Connection) -> bool:
    return bool(connection.scalar(sa.select(sa.exists().where(tables.skus.c.unit_price > 0))))


def kinds_loaded(connection: sa.Connection) -> set[str]:
    found = connection.execute(sa.select(*map(sa.exists, MAIN_KINDS.values()))).one()
    return {kind for kind, has_rows in zip(MAIN_KINDS, found, strict=True) if has_rows}


def data_problems(
    connection: sa.Connection, only: str | None, offset: int, limit: int
) -> tuple[dict[str, int], Rows]:
    """How many there are of each kind, the commonest first, and a page of them."""
    allow_nested_loops(connection, False)
    tally = sa.select(problems.c.problem, sa.func.count()).group_by(problems.c.problem)
    counts = connection.execute(tally.order_by(sa.func.count().desc(), problems.c.problem))
    query = sa.select(problems).where(problems.c.problem == only if only else sa.true())
    query = query.order_by(*problems.c["problem", "sku", "location", "detail"])
    rows = connection.execute(query.offset(offset).limit(limit))
    return dict(counts.all()), Rows(PROBLEM_COLUMNS, rows.all())
