"""The orders that buyers have recorded here, as documents."""

from datetime import date
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from planner.db.statements import execute
from planner.db.tables import locations, recorded_lines, recorded_orders, suppliers


def open_order(
    connection: sa.Connection,
    po: str,
    day: date,
    who: str,
    supplier: str | None,
    from_location: str | None,
) -> int:
    """The id of the order with that number, which is made if it is new."""
    new = insert(recorded_orders).values(
        po=po,
        ordered_on=day,
        recorded_by=who,
        supplier_id=sa.select(suppliers.c.id).filter_by(supplier=supplier).scalar_subquery(),
        from_location_id=sa.select(locations.c.id)
        .filter_by(location=from_location)
        .scalar_subquery(),
    )
    kept = new.on_conflict_do_update("one_row_for_each_order", set_={"po": recorded_orders.c.po})
    return int(connection.execute(kept.returning(recorded_orders.c.id)).scalar_one())


def overdrawn(connection: sa.Connection, run_id: int, order_id: int) -> Any:
    """The first row of order_overdrawn.sql, or None."""
    return execute(connection, "order_overdrawn", run_id=run_id, order_id=order_id).first()


def terms(
    connection: sa.Connection, run_id: int, order_id: int, quantities: dict[int, float]
) -> list[Any]:
    """Rows of order_terms.sql."""
    wanted = {"item_ids": list(quantities), "quantities": [*map(float, quantities.values())]}
    return list(execute(connection, "order_terms", run_id=run_id, order_id=order_id, **wanted))


def currency_of(connection: sa.Connection, order_id: int, of_its_prices: str | None) -> Any:
    """Its `currency`, which is None for the company's, and the `rate` of that."""
    return execute(
        connection, "order_currency", order_id=order_id, of_its_prices=of_its_prices
    ).one()


def add_lines(connection: sa.Connection, lines: list[dict[str, Any]]) -> None:
    """One may take the place of a line that an orders file has since cancelled."""
    write = insert(recorded_lines)
    connection.execute(
        write.on_conflict_do_update(recorded_lines.primary_key, set_=write.excluded), lines
    )


def headings(
    connection: sa.Connection,
    *,
    order_id: int | None = None,
    po: str | None = None,
    before: int | None = None,
    limit: int | None = None,
) -> list[Any]:
    """Rows of recorded_orders.sql, the newest first."""
    return list(
        execute(connection, "recorded_orders", id=order_id, po=po, before=before, most=limit)
    )


def lines_of(connection: sa.Connection, order_id: int) -> list[Any]:
    return list(execute(connection, "recorded_lines", order_id=order_id).mappings())


def next_number(connection: sa.Connection, letter: str) -> str:
    return str(execute(connection, "next_order_number", letter=letter).scalar_one())
