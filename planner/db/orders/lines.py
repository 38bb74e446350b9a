"""Order lines: their parts and their terms."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime
from typing import NamedTuple, TypeVar, cast

import polars as pl
import sqlalchemy as sa

from planner.db.copying import bulk
from planner.db.rows import row_as, rows_as
from planner.db.statements import among, execute
from planner.db.tables import lead_time_receipts, line_terms, purchase_orders, settled_parts

FRAME_TYPES: Mapping[type, pl.DataType | type[pl.DataType]] = {
    sa.Boolean: pl.Boolean,
    sa.Date: pl.Date,
    sa.DateTime: pl.Datetime(time_zone="UTC"),
    sa.Double: pl.Float64,
    sa.Integer: pl.Int64,
    sa.Text: pl.String,
}

Row = Mapping[str, object]
"""To be written, by column."""
Made = TypeVar("Made")


class OpenLine(NamedTuple):
    """A row of open_orders.sql."""

    item_id: int
    order_id: int
    po: str
    order_date: date
    due_date: date | None
    quantity: float
    shipped: bool
    avg_lead_time_days: float
    settings: dict[str, tuple[float | str, str]] | None
    other_sku: str | None
    as_of: date


class NewLine(NamedTuple):
    """A row of order_terms.sql: a line that is to be added, with its item's plan."""

    item_id: int
    sku: str
    order_quantity: float
    supplier_id: int | None
    from_location_id: int | None
    purchase_unit: str | None
    avg_lead_time_days: float
    min_order_quantity: float | None
    reorder_point: float
    order_up_to: float
    role: str | None
    pack_size: float | None
    rounding: float | None
    most_that_sells: float | None
    is_on_it: bool


class Overdrawn(NamedTuple):
    """A row of order_overdrawn.sql."""

    sku: str
    sent: float
    free: float


class RecordedLine(NamedTuple):
    """A row of budget_spent.sql."""

    order_id: int
    po: str
    supplier: str | None
    item_id: int
    quantity: float
    unit_cost: float | None


class WaitingTransfer(NamedTuple):
    """A row of transfers_waiting.sql."""

    po: str
    location: str
    quantity: float


def keep_others_out(connection: sa.Connection) -> None:
    """An import, or another buyer's change, comes wholly before this transaction or after it."""
    connection.exec_driver_sql(
        f"LOCK TABLE {lead_time_receipts.fullname} IN SHARE ROW EXCLUSIVE MODE"
    )


def keep_buyers_out(connection: sa.Connection) -> None:
    """For an import, which reads the stored lines before it writes."""
    connection.exec_driver_sql(f"LOCK TABLE {lead_time_receipts.fullname} IN ROW EXCLUSIVE MODE")


def of_order(connection: sa.Connection, order_id: int, kind: Callable[..., Made]) -> list[Made]:
    """`kind` takes the columns of order_lines.sql."""
    return rows_as(kind, execute(connection, "order_lines", order_id=order_id))


def parts_of(
    connection: sa.Connection, order_id: int, kind: Callable[..., Made]
) -> dict[int, list[Made]]:
    """By item. `kind` takes the other columns of order_parts.sql."""
    parts = defaultdict(list)
    for row in execute(connection, "order_parts", order_id=order_id):
        parts[row.item_id].append(kind(*row[1:]))
    return parts


def open_lines(connection: sa.Connection, run_id: int, item_ids: list[int]) -> list[OpenLine]:
    return rows_as(OpenLine, execute(connection, "open_orders", run_id=run_id, item_ids=item_ids))


def plans_for(
    connection: sa.Connection, run_id: int, order_id: int, quantities: Mapping[int, float]
) -> list[NewLine]:
    wanted = {"item_ids": list(quantities), "quantities": [*map(float, quantities.values())]}
    return rows_as(
        NewLine, execute(connection, "order_terms", run_id=run_id, order_id=order_id, **wanted)
    )


def overdrawn(connection: sa.Connection, run_id: int, order_id: int) -> Overdrawn | None:
    """The first such SKU."""
    found = execute(connection, "order_overdrawn", run_id=run_id, order_id=order_id)
    return row_as(Overdrawn, found)


def recorded_since(
    connection: sa.Connection, since: datetime, location: str | None
) -> list[RecordedLine]:
    return rows_as(
        RecordedLine, execute(connection, "budget_spent", since=since, location=location)
    )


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
    own = among(line_terms.c.item_id, [cast(int, each["item_id"]) for each in terms])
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


def waiting_at(connection: sa.Connection, item_id: int) -> list[WaitingTransfer]:
    return rows_as(WaitingTransfer, execute(connection, "transfers_waiting", item_id=item_id))
