"""Read and write the sources, and the record of their syncs."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, TypedDict

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from planner.db.connections.locks import claim
from planner.db.rows import rows_as
from planner.db.statements import execute
from planner.db.tables import import_log, source_settings, syncs

COLUMNS = "name address state synced_at import_id tried_at error summary".split()
view = sa.table("sources", *map(sa.column, COLUMNS), schema="planner")


class SourceState(TypedDict):
    """A row of the view `sources`."""

    name: str
    address: str
    state: str
    synced_at: datetime | None
    import_id: int | None
    tried_at: datetime | None
    error: str | None
    summary: str | None


@dataclass(frozen=True)
class StoredSource:
    id: int
    name: str
    url: str = field(repr=False)
    queries: dict[str, str]
    flags: dict[str, str]
    bookmark: dict[str, Any] | None
    first_sale: date | None
    error: str | None


def read_sources(connection: sa.Connection, name: str | None = None) -> list[StoredSource]:
    own = source_settings.c
    query = sa.select(*own[tuple(StoredSource.__dataclass_fields__)]).order_by(own.id)
    if name is not None:
        query = query.where(own.key == sa.func.planner.code_key(name))
    return [StoredSource(**row) for row in connection.execute(query).mappings()]


def states(connection: sa.Connection) -> list[SourceState]:
    return rows_as(SourceState, connection.execute(view.select().order_by(view.c.name)))


def behind(connection: sa.Connection, item_id: int) -> list[tuple[str, datetime]]:
    """The name and the time of the last sync of each source that gives its SKU's stock or sales."""
    return [
        (row.name, row.synced_at) for row in execute(connection, "sources_of_item", item_id=item_id)
    ]


def add(connection: sa.Connection, **columns: object) -> bool:
    """False if the name is taken."""
    adding = insert(source_settings).values(columns).on_conflict_do_nothing()
    return bool(connection.scalar(adding.returning(source_settings.c.id)))


def update(connection: sa.Connection, source_id: int, **columns: object) -> None:
    connection.execute(source_settings.update().filter_by(id=source_id).values(columns))


def delete(connection: sa.Connection, source_id: int) -> None:
    connection.execute(source_settings.delete().filter_by(id=source_id))


def hold(connection: sa.Connection, source_id: int) -> None:
    """Syncs, pushes and changes of one source take turns."""
    claim(connection, source_settings, source_id, wait=True)


def note_attempt(connection: sa.Connection, source_id: int) -> datetime:
    noting = (
        source_settings.update().filter_by(id=source_id).values(tried_at=sa.func.now(), error=None)
    )
    return connection.execute(noting.returning(source_settings.c.tried_at)).scalar_one()  # type: ignore[no-any-return]


def record_sync(connection: sa.Connection, **columns: object) -> None:
    connection.execute(syncs.insert().values(columns))


def last_sizes(connection: sa.Connection, source_id: int) -> dict[str, int]:
    """At its latest sync that stands."""
    standing = _syncs_of(source_id, syncs.c.sizes).where(import_log.c.undo_entry_id.is_(None))
    return connection.scalar(standing.order_by(syncs.c.import_id.desc()).limit(1)) or {}


def was_undone(connection: sa.Connection, source_id: int) -> bool:
    """Whether any of its syncs has been undone since the latest one."""
    is_later = sa.func.max(import_log.c.undo_entry_id) > sa.func.max(import_log.c.entry_id)
    return bool(connection.scalar(_syncs_of(source_id, is_later)))


def _syncs_of(source_id: int, column: sa.ColumnElement[Any]) -> sa.Select[Any]:
    return (
        sa.select(column).select_from(syncs.join(import_log)).where(syncs.c.source_id == source_id)
    )
