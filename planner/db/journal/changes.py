"""The view `changes`, the newest first."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa

from planner.db.catalogue.codes import spelling
from planner.db.rows import rows_as
from planner.db.tables import import_log, journal, journal_rows
from planner.presenting.rows import Rows


class ChangedField(NamedTuple):
    """A row of the view. The fields of one change share its id."""

    id: int
    changed_at: datetime
    changed_by: str
    via: str
    import_id: int | None
    undone_import_id: int | None
    what: str
    change: str
    sku: str | None
    location: str | None
    supplier: str | None
    category: str | None
    abc_class: str | None
    name: str | None
    field: str
    old_value: str | None
    new_value: str | None


COLUMNS = list(ChangedField._fields)
KINDS = """setting preference event exclusion order customer_order term closure offer rate kit route
    sku location token person""".split()
OF_ACCESS = ("token", "person")
"""What the pages and the API show only to admins."""
ENTRIES_AT_ONCE = 20
SHARED = ("setting", "event", "term", "closure", "route")
"""What may apply to an item without naming its SKU."""

view = sa.table("changes", *map(sa.column, [*COLUMNS, "entry_id"]), schema="planner")


def newest(
    connection: sa.Connection,
    kinds: Sequence[str],
    sku: str | None,
    import_id: int | None,
    limit: int,
    before: int | None,
) -> Rows:
    """The fields of up to `limit` changes. The view is costly whole, so it is read in parts."""
    conditions = [view.c.what.in_(kinds), view.c.id < before if before else sa.true()]
    if sku:
        conditions.append(view.c.sku == (spelling(connection, "sku", sku) or sku.strip()))
    if import_id:
        entry_id = connection.scalar(sa.select(import_log.c.entry_id).filter_by(id=import_id))
        conditions.append(view.c.entry_id == (entry_id or 0))
    if sku or import_id:
        return _first(_read(connection, conditions, limit), limit)
    found: list[ChangedField] = []
    for entry_ids in _entries(connection, before):
        found += _read(connection, [*conditions, view.c.entry_id.in_(entry_ids)], limit)
        if len({row.id for row in found}) >= limit:
            break
    return _first(found, limit)


def of_item(
    connection: sa.Connection, item: Mapping[str, object], limit: int
) -> list[ChangedField]:
    """Its own, and those for all items or for a group that it is in. `item` is a row of `plan`."""

    def is_blank_or_its(name: str) -> sa.ColumnElement[bool]:
        same = sa.func.planner.code_key(view.c[name]) == sa.func.planner.code_key(
            sa.cast(item[name], sa.Text)
        )
        return view.c[name].is_(None) | same

    own = _read(connection, [view.c.sku == item["sku"], is_blank_or_its("location")], limit)
    groups = map(is_blank_or_its, ("location", "supplier", "category", "abc_class"))
    shared = _read(connection, [view.c.sku.is_(None), view.c.what.in_(SHARED), *groups], limit)
    return _newest(own + shared, limit)


def of_access(connection: sa.Connection, limit: int) -> Rows:
    return _first(
        _read(connection, [view.c.sku.is_(None), view.c.what.in_(OF_ACCESS)], limit), limit
    )


def _entries(connection: sa.Connection, before: int | None) -> Iterator[list[int]]:
    has_rows = sa.exists().where(journal_rows.c.entry_id == journal.c.id)
    query = sa.select(journal.c.id).where(has_rows).order_by(journal.c.id.desc())
    while ids := list(
        connection.scalars(
            query.where(journal.c.id < before if before else sa.true()).limit(ENTRIES_AT_ONCE)
        )
    ):
        yield ids
        before = ids[-1]


def _read(
    connection: sa.Connection, conditions: list[sa.ColumnElement[bool]], limit: int
) -> list[ChangedField]:
    place = sa.func.dense_rank().over(order_by=view.c.id.desc()).label("place")
    ranked = sa.select(view, place).where(*conditions).subquery()
    query = sa.select(*ranked.c[tuple(COLUMNS)]).where(ranked.c.place <= limit)
    return rows_as(ChangedField, connection.execute(query))


def _first(rows: list[ChangedField], limit: int) -> Rows:
    return Rows(COLUMNS, _newest(rows, limit))


def _newest(rows: list[ChangedField], limit: int) -> list[ChangedField]:
    ids = set(sorted({row.id for row in rows}, reverse=True)[:limit])
    kept = [row for row in rows if row.id in ids]
    return sorted(kept, key=lambda row: (-row.id, row.field))
