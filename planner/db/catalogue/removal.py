"""Remove SKUs or locations with all that is stored about them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import sqlalchemy as sa

from planner.db import tables
from planner.db.statements import among
from planner.db.tables import items, locations, metadata, purchase_orders, skus

OF_THE_PLAN = (tables.alerts, tables.late_feeds)
"""A run wrote these rows. They go with what they refer to, and are no reason to keep it."""
WITHOUT_A_FOREIGN_KEY = (tables.demand_observations.c.item_id, tables.sales_lines.c.item_id)
FACTOR_OF_LINK = {"replaced_by_id": "conversion_factor", "planned_like_id": "like_factor"}
"""A SKU that refers to a removed one stays, and loses only these."""


def references_to(table: sa.Table) -> Iterator[sa.Column[Any]]:
    """The columns that hold its ids, those of the most dependent tables first."""
    if table is items:
        yield from WITHOUT_A_FOREIGN_KEY
    for other in reversed(metadata.sorted_tables):
        yield from (column for column in other.c if column.references(table.c.id))


def open_orders_of(connection: sa.Connection, table: sa.Table, ids: Sequence[int]) -> list[str]:
    """The numbers of the orders that a buyer has placed for these, and that are still open."""
    lines, terms = tables.lead_time_receipts.c, tables.line_terms.c
    own = among(items.c.sku_id if table is skus else items.c.location_id, ids)
    if table is locations:
        own |= among(lines.from_location_id, ids)
    query = (
        sa.select(purchase_orders.c.po)
        .select_from(purchase_orders.join(tables.line_terms).join(items))
        .join(tables.lead_time_receipts, lines.item_id == terms.item_id)
        .where(sa.func.planner.code_key(lines.po) == purchase_orders.c.key)
        .where(own, lines.receipt_date.is_(None), lines.closed_at.is_(None))
    )
    return sorted(connection.scalars(query.distinct()))


def remove_whole(connection: sa.Connection, table: sa.Table, ids: Sequence[int]) -> Counter[str]:
    """Return the rows that went, by table. Children go first, so the journal can name them."""
    removed: Counter[str] = Counter()
    for column in references_to(table):
        referring = among(column, ids)
        if column.table is skus:
            unlinked = dict.fromkeys((column.name, FACTOR_OF_LINK[column.name]))
            connection.execute(skus.update().where(referring).values(unlinked))
        elif column.table in (items, purchase_orders):
            children = list(connection.scalars(sa.select(column.table.c.id).where(referring)))
            removed += remove_whole(connection, column.table, children)
        else:
            deleted = connection.execute(column.table.delete().where(referring))
            removed[column.table.name] += deleted.rowcount
    removed[table.name] += connection.execute(table.delete().where(among(table.c.id, ids))).rowcount
    return removed
