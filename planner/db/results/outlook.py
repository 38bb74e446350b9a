"""Read what the current plan has stored of the year ahead."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import sqlalchemy as sa

from planner.db.copying.bulk import allow_nested_loops
from planner.db.rows import rows_as
from planner.db.statements import among, execute
from planner.db.tables import items, plan_projections, plan_shortfalls, skus
from planner.presenting.rows import Rows


class GroupMonth(NamedTuple):
    """A row of outlook_months.sql."""

    name: str | None
    group_count: int
    month: date
    purchases: float
    payments: float
    sales: float
    cost_of_sales: float
    stock_value: float
    order_lines: int
    lines_without_cost: int
    items_without_price: int


class PlannedLine(NamedTuple):
    """A row of outlook_lines.sql: an order or a transfer."""

    item_id: int
    sku: str
    location: str
    supplier: str | None
    order_date: date
    due_date: date
    quantity: float
    cost: float | None
    on_buy_list: bool
    is_transfer: bool
    supplier_id: int | None


class SkuNames(NamedTuple):
    name: str | None
    purchase_unit: str | None


def is_projected(connection: sa.Connection, run_id: int) -> bool:
    """A plan of an earlier release is not."""
    stored = sa.exists().where(plan_projections.c.run_id == run_id)
    return bool(connection.scalar(sa.select(stored)))


def months(
    connection: sa.Connection,
    run_id: int,
    by: str,
    name: str | None = None,
    skip: int = 0,
    most: int | None = None,
) -> list[GroupMonth]:
    allow_nested_loops(connection, False)
    given = {"run_id": run_id, "by": by, "only": name, "skip": skip, "most": most}
    found = rows_as(GroupMonth, execute(connection, "outlook_months", **given))
    allow_nested_loops(connection, True)
    return found


def item_ids(
    connection: sa.Connection, run_id: int, codes: dict[str, str], first_id: int = 0
) -> list[int]:
    """In order. `codes` may have a sku, a supplier and a location, each as it is stored."""
    only = dict.fromkeys(("sku", "supplier", "location")) | codes
    found = execute(connection, "outlook_items", run_id=run_id, first_id=first_id, **only)
    return list(found.scalars())


def planned_lines(connection: sa.Connection, ids: Sequence[int]) -> list[PlannedLine]:
    return rows_as(PlannedLine, execute(connection, "outlook_lines", item_ids=list(ids)))


def skus_of(connection: sa.Connection, ids: Sequence[int]) -> dict[int, SkuNames]:
    """By item."""
    query = sa.select(items.c.id, skus.c.name, skus.c.purchase_unit).where(among(items.c.id, ids))
    query = query.join_from(items, skus, skus.c.id == items.c.sku_id)
    return {row.id: SkuNames(row.name, row.purchase_unit) for row in connection.execute(query)}


def late_orders(connection: sa.Connection, run_id: int, skip: int, most: int | None) -> Rows:
    found = execute(connection, "outlook_late", run_id=run_id, skip=skip, most=most)
    return Rows(list(found.keys()), found.all())


def count_late_orders(connection: sa.Connection, run_id: int) -> int:
    late = plan_shortfalls.join(items, items.c.id == plan_shortfalls.c.item_id)
    query = sa.select(sa.func.count()).select_from(late).where(plan_shortfalls.c.run_id == run_id)
    return connection.execute(query).scalar_one()
