"""How suppliers have delivered."""

from typing import Any

import sqlalchemy as sa

from planner.db.statements import execute


def records(connection: sa.Connection, search: str, offset: int, limit: int) -> list[Any]:
    found = execute(
        connection, "supplier_records", search=search, only=None, skip=offset, most=limit
    )
    return list(found)


def record_of(connection: sa.Connection, supplier: str) -> Any:
    return execute(connection, "supplier_records", search="", only=supplier, skip=0, most=1).one()


def spread_of(connection: sa.Connection, supplier_id: int) -> dict[int, int]:
    found = execute(connection, "supplier_spread", supplier_id=supplier_id)
    return {row.days: row.orders for row in found}
