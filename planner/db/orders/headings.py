"""An order's number and source."""

from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple, TypedDict

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from planner.db.rows import rows_as, the_row_as
from planner.db.statements import execute
from planner.db.tables import locations, purchase_orders, suppliers

LARGEST_ID = 2**31 - 1


class Heading(NamedTuple):
    """A row of order_headings.sql."""

    id: int
    po: str
    supplier_id: int | None
    supplier: str | None
    from_location: str | None
    email: str | None
    ordered_on: date
    recorded_by: str | None
    currency: str | None
    min_order_value: float | None
    has_lines: bool


class OrderCurrency(NamedTuple):
    currency: str | None  # None for the company's
    rate: float | None


class Summary(TypedDict):
    """A row of order_summaries.sql."""

    id: int
    po: str
    supplier: str | None
    from_location: str | None
    ordered_on: date
    recorded_by: str | None
    lines: int
    states: list[str] | None
    due_date: date | None
    days_late: int | None
    open_lines: int
    open_value: Decimal | None
    sent_at: datetime | None


def with_id(connection: sa.Connection, order_id: int) -> list[Heading]:
    """None or one."""
    where = {"id": min(max(order_id, 0), LARGEST_ID), "po": None, "source": None}
    return rows_as(Heading, execute(connection, "order_headings", **where))


def numbered(connection: sa.Connection, po: str, source: str | None = None) -> list[Heading]:
    """The source "" stands for no supplier."""
    return rows_as(Heading, execute(connection, "order_headings", id=None, po=po, source=source))


def open_order(
    connection: sa.Connection,
    po: str,
    day: date,
    who: str,
    supplier: str | None,
    from_location: str | None,
) -> int:
    """The id of the order with that number, which is made if it is new."""
    new = insert(purchase_orders).values(
        po=po,
        ordered_on=day,
        recorded_by=who,
        supplier_id=sa.select(suppliers.c.id).filter_by(supplier=supplier).scalar_subquery(),
        from_location_id=sa.select(locations.c.id)
        .filter_by(location=from_location)
        .scalar_subquery(),
    )
    first_buyer = sa.func.coalesce(purchase_orders.c.recorded_by, who)
    kept = new.on_conflict_do_update("one_row_for_each_order", set_={"recorded_by": first_buyer})
    return int(connection.execute(kept.returning(purchase_orders.c.id)).scalar_one())


def currency_of(
    connection: sa.Connection, order_id: int, of_its_prices: str | None
) -> OrderCurrency:
    found = execute(connection, "order_currency", order_id=order_id, of_its_prices=of_its_prices)
    return the_row_as(OrderCurrency, found)


def next_number(connection: sa.Connection, letter: str) -> str:
    return str(execute(connection, "next_order_number", letter=letter).scalar_one())


def recorded_ids(connection: sa.Connection, before: int | None, limit: int) -> list[int]:
    """The newest first."""
    own = purchase_orders.c
    query = sa.select(own.id).where(own.recorded_by.is_not(None), own.id < (before or LARGEST_ID))
    return list(connection.scalars(query.order_by(own.id.desc()).limit(limit)))


def ids_by_urgency(
    connection: sa.Connection, supplier: str | None, search: str, only_open: bool, **page: int
) -> list[int]:
    """For a page that has `skip` and `most`."""
    where = {"supplier": supplier, "search": search, "only_open": only_open}
    return list(execute(connection, "orders_by_urgency", **where, **page).scalars())


def summaries(connection: sa.Connection, order_ids: list[int]) -> list[Summary]:
    """In the order of the ids."""
    found = execute(connection, "order_summaries", order_ids=order_ids)
    return rows_as(Summary, found)
