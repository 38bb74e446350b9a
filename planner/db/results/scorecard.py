"""Read the scorecard. Nothing here touches more than its monthly record."""

from collections.abc import Sequence
from datetime import date

import sqlalchemy as sa

from planner.db.tables.scorecard import scorecard_months
from planner.presenting.rows import Rows


def months_scored(connection: sa.Connection) -> list[date]:
    """The latest first."""
    record = scorecard_months.c
    query = sa.select(record.month).where(record.grouped_by == "all")
    return list(connection.scalars(query.order_by(record.month.desc())))


def read_scorecard(
    connection: sa.Connection,
    columns: Sequence[str],
    by: str,
    name: str | None,
    month: date | None,
    months: int,
) -> Rows:
    """The latest month first, and in it the groups by name. A blank name is the group with none."""
    view = sa.table("scorecard_spans", *map(sa.column, ("months", *columns)), schema="planner").c
    key = sa.func.planner.code_key
    query = sa.select(*view[tuple(columns)]).where(view.grouped_by == by, view.months == months)
    if name is not None:
        query = query.where(key(view.name) == key(name) if name else view.name.is_(None))
    if month:
        query = query.where(view.month == month)
    found = connection.execute(query.order_by(view.month.desc(), key(view.name)))
    return Rows(columns, found.all())
