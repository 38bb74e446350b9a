"""Read what the current plan has stored of the year ahead."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from planner.db.copying.bulk import allow_nested_loops
from planner.db.statements import among, execute
from planner.db.tables import items, plan_projections, plan_shortfalls, skus
from planner.presenting.rows import Rows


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
) -> list[Any]:
    """Rows of outlook_months.sql."""
    allow_nested_loops(connection, False)
    given = {"run_id": run_id, "by": by, "only": name, "skip": skip, "most": most}
    found = list(execute(connection, "outlook_months", **given))
    allow_nested_loops(connection, True)
    return found


def item_ids(
    connection: sa.Connection, run_id: int, codes: dict[str, str], first_id: int = 0
) -> list[int]:
    """In order. `codes` may have a sku, a supplier and a location, each as it is stored."""
    only = dict.fromkeys(("sku", "supplier", "location")) | codes
    found = execute(connection, "outlook_items", run_id=run_id, first_id=first_id, **only)
    return list(found.scalars())


def planned_lines(connection: sa.Connection, ids: Sequence[int]) -> list[Any]:
    """Rows of outlook_lines.sql."""
    return list(execute(connection, "outlook_lines", item_ids=list(ids)))


def skus_of(connection: sa.Connection, ids: Sequence[int]) -> dict[int, Any]:
    """The name and the purchase unit of each of these items."""
    query = sa.select(items.c.id, skus.c.name, skus.c.purchase_unit).where(among(items.c.id, ids))
    query = query.join_from(items, skus, skus.c.id == items.c.sku_id)
    return {row.id: row for row in connection.execute(query)}


def late_orders(connection: sa.Connection, run_id: int, skip: int, most: int | None) -> Rows:
    found = execute(connection, "outlook_late", run_id=run_id, skip=skip, most=most)
    return Rows(list(found.keys()), found.all())


def count_late_orders(connection: sa.Connection, run_id: int) -> int:
    late = plan_shortfalls.join(items, items.c.id == plan_shortfalls.c.item_id)
    query = sa.select(sa.func.count()).select_from(late).where(plan_shortfalls.c.run_id == run_id)
    return connection.execute(query).scalar_one()
