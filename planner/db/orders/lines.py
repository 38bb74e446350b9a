"""Order lines: their parts and their terms."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import polars as pl
import sqlalchemy as sa

from planner.db.copying import bulk
from planner.db.statements import among, execute
from planner.db.tables import lead_time_receipts, line_terms, purchase_orders, settled_parts

FRAME_TYPES: Mapping[type, Any] = {
    sa.Boolean: pl.Boolean,
    sa.Date: pl.Date,
    sa.DateTime: pl.Datetime(time_zone="UTC"),
    sa.Double: pl.Float64,
    sa.Integer: pl.Int64,
    sa.Text: pl.String,
}

Row = Mapping[str, Any]


def keep_others_out(connection: sa.Connection) -> None:
    """An import, or another buyer's change, comes wholly before this transaction or after it."""
    connection.exec_driver_sql(
        f"LOCK TABLE {lead_time_receipts.fullname} IN SHARE ROW EXCLUSIVE MODE"
    )


def keep_buyers_out(connection: sa.Connection) -> None:
    """For an import, which reads the stored lines before it writes."""
    connection.exec_driver_sql(f"LOCK TABLE {lead_time_receipts.fullname} IN ROW EXCLUSIVE MODE")


def of_order(connection: sa.Connection, order_id: int) -> Sequence[Any]:
    return execute(connection, "order_lines", order_id=order_id).mappings().all()


def parts_of(connection: sa.Connection, order_id: int) -> Sequence[Any]:
    return execute(connection, "order_parts", order_id=order_id).all()


def open_lines(connection: sa.Connection, run_id: int, item_ids: list[int]) -> list[Any]:
    """Rows of open_orders.sql."""
    return list(execute(connection, "open_orders", run_id=run_id, item_ids=item_ids))


def plans_for(
    connection: sa.Connection, run_id: int, order_id: int, quantities: Mapping[int, float]
) -> list[Any]:
    """Rows of order_terms.sql, for lines that are to be added."""
    wanted = {"item_ids": list(quantities), "quantities": [*map(float, quantities.values())]}
    return list(execute(connection, "order_terms", run_id=run_id, order_id=order_id, **wanted))


def overdrawn(connection: sa.Connection, run_id: int, order_id: int) -> Any:
    """The first row of order_overdrawn.sql, or None."""
    return execute(connection, "order_overdrawn", run_id=run_id, order_id=order_id).first()


def recorded_since(connection: sa.Connection, since: datetime, location: str | None) -> list[Any]:
    """Rows of budget_spent.sql."""
    return list(execute(connection, "budget_spent", since=since, location=location))


def replace_parts(
    connection: sa.Connection,
    order_id: int,
    item_ids: Sequence[int],
    gone: Sequence[int],
    moving: Sequence[Row],
    settled: Sequence[Row],
) -> None:
    """For some lines of an order: drop the moving parts that are `gone`, and add the `moving` ones.

    `settled` takes the place of all their settled parts.
    """
    named = purchase_orders.c["po", "supplier_id", "from_location_id"]
    heading = connection.execute(sa.select(*named).filter_by(id=order_id)).mappings().one()
    execute(
        connection, "order_drop_parts", order_id=order_id, item_ids=list(item_ids), gone=list(gone)
    )
    for table, parts in ((lead_time_receipts, moving), (settled_parts, settled)):
        if parts:
            constant = {name: pl.lit(value) for name, value in heading.items()}
            bulk.copy_in(connection, table, _frame(table, parts).with_columns(**constant))


def set_terms(connection: sa.Connection, order_id: int, terms: Sequence[Row]) -> None:
    """In place of any that those lines had."""
    own = among(line_terms.c.item_id, [each["item_id"] for each in terms])
    connection.execute(line_terms.delete().where(line_terms.c.order_id == order_id, own))
    bulk.copy_in(connection, line_terms, _frame(line_terms, terms).with_columns(order_id=order_id))


def set_prices(connection: sa.Connection, order_id: int, prices: Mapping[int, float]) -> None:
    """By item."""
    where = line_terms.c.order_id == order_id, line_terms.c.item_id == sa.bindparam("item")
    rows = [{"item": item_id, "unit_cost": price} for item_id, price in prices.items()]
    if rows:
        connection.execute(line_terms.update().where(*where), rows)


def fix_prices(connection: sa.Connection, order_id: int) -> None:
    """The lines that have no terms keep the price that they now show."""
    execute(connection, "order_fix_prices", order_id=order_id)


def _frame(table: sa.Table, rows: Sequence[Row]) -> pl.DataFrame:
    """With those of the rows' fields that the table has, apart from its own id."""
    names = [name for name in rows[0] if name in table.c and name != "id"]
    return pl.DataFrame(
        pl.Series(name, [row[name] for row in rows], FRAME_TYPES[type(table.c[name].type)])
        for name in names
    )


def waiting_at(connection: sa.Connection, item_id: int) -> list[Any]:
    """Rows of transfers_waiting.sql."""
    return list(execute(connection, "transfers_waiting", item_id=item_id))
