"""What people did to an order."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl
import sqlalchemy as sa

from planner.db.copying import bulk
from planner.db.tables import order_changes
from planner.presenting.rows import Rows

COLUMNS = ("changed_at", "changed_by", "change", "sku", "location", "detail")

view = sa.table("order_history", *map(sa.column, ("id", "order_id", *COLUMNS)), schema="planner")


class Change(NamedTuple):
    change: str
    detail: str | None
    item_id: int | None = None


def note(connection: sa.Connection, order_id: int, who: str, changes: Sequence[Change]) -> None:
    kinds = {"change": pl.String, "detail": pl.String, "item_id": pl.Int64}
    rows = pl.DataFrame([*map(tuple, changes)], kinds, orient="row")
    bulk.copy_in(
        connection, order_changes, rows.with_columns(order_id=order_id, changed_by=pl.lit(who))
    )


def of_order(connection: sa.Connection, order_id: int) -> Rows:
    """The oldest first."""
    query = sa.select(*view.c[COLUMNS]).where(view.c.order_id == order_id).order_by(view.c.id)
    return Rows(COLUMNS, connection.execute(query).all())
