"""Read and write the remembered layouts."""

from collections.abc import Mapping, Sequence
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from planner.db.tables import layouts


def read_layouts(connection: sa.Connection) -> Sequence[Mapping[str, Any]]:
    """The latest first."""
    query = layouts.select().order_by(layouts.c.learned_at.desc())
    return [dict(row) for row in connection.execute(query).mappings()]


def write_layout(connection: sa.Connection, **layout: object) -> None:
    changes = layout | {"learned_at": sa.func.now()}
    write = insert(layouts).values(layout)
    connection.execute(
        write.on_conflict_do_update(index_elements=["kind", "header_key"], set_=changes)
    )
