"""Find alerts, most urgent first."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from planner.db import tables
from planner.errors import NotFound
from planner.rows import Rows
from planner.words import one_line

NEED_ACTION = ("open", "acknowledged")
COLUMNS = """id sku location supplier kind state on_hand inventory_position reorder_point
    order_quantity days_of_cover stockout_date opened_at resolved_at name snoozed_until"""

view = sa.table("reorder_alerts", *map(sa.column, COLUMNS.split()), schema="planner")
URGENCY = (
    view.c.stockout_date.nulls_last(),
    view.c.days_of_cover.nulls_last(),
    view.c.sku.collate("C"),
    view.c.location.collate("C"),
    view.c.id,
)
CATALOGUES = {"sku": tables.skus, "location": tables.locations, "supplier": tables.suppliers}


def spelling(connection: sa.Connection, kind: str, code: str) -> str | None:
    """How a SKU, location or supplier is stored, or None if there is no such one."""
    table = CATALOGUES[kind]
    same = table.c.key == sa.func.planner.code_key(code)
    stored: str | None = connection.scalar(sa.select(table.c[kind]).where(same))
    return stored


def known_codes(connection: sa.Connection, **codes: str | None) -> dict[str, str]:
    """The filters that were given, as stored. A typo is refused: it would look like all is well."""
    known = {}
    for kind, code in codes.items():
        if code is None:
            continue
        if not (stored := spelling(connection, kind, code)):
            raise NotFound(
                f'There is no {kind} "{one_line(code)}".\nCheck the code against `planner plan`.'
            )
        known[kind] = stored
    return known


def having_ids(ids: Sequence[int]) -> sa.ColumnElement[bool]:
    return view.c.id.in_(sa.select(sa.func.unnest(sa.literal(ids, sa.ARRAY(sa.Integer)))))


def select_alerts(*conditions: sa.ColumnElement[bool]) -> sa.Select[Any]:
    return sa.select(view).where(*conditions).order_by(*URGENCY)


def read(connection: sa.Connection, query: sa.Select[Any]) -> Rows:
    result = connection.execute(query)
    return Rows(list(result.keys()), result.all())
