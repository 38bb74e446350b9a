"""Remove the SKUs, items, locations, suppliers and orders that undone imports made.

One that something else has come to use stays, until a later undo frees it.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from planner.db.catalogue.removal import OF_THE_PLAN, references_to
from planner.db.copying.bulk import analyse_temporary
from planner.db.statements import among, execute
from planner.db.tables import items, locations, policy_settings, purchase_orders, skus, suppliers

made = sa.table("made", *map(sa.column, ("table_name", "id")), schema="pg_temp")


def remove_unused(connection: sa.Connection, entry_id: int) -> Counter[str]:
    """For the entry that is being undone, after `reverting`. Return what went, by table."""
    execute(connection, "undo_made")
    analyse_temporary(connection, "made")
    _strip_skus(connection, entry_id)
    execute(connection, "undo_periods", entry_id=entry_id)

    removed = Counter({purchase_orders.name: _delete(connection, purchase_orders)})
    spare_items = list(connection.scalars(sa.select(items.c.id).where(*_item_is_spare())))
    spare_skus = sa.select(skus.c.id).where(*_is_spare(skus, but_for=(items,)))
    sku_ids = list(connection.scalars(spare_skus))
    execute(connection, "undo_spare_items", item_ids=spare_items, sku_ids=sku_ids)
    for table in (skus, locations, suppliers):
        removed[table.name] = _delete(connection, table)
    return removed


def _strip_skus(connection: sa.Connection, entry_id: int) -> None:
    """A SKU that has to stay keeps only its code, as if the other files had made it."""
    details = [
        column for column in skus.c if column.name not in ("id", "sku") and not column.computed
    ]
    blank = {column.name: sa.text("DEFAULT") for column in details}
    is_filled = sa.or_(~skus.c.active, *(each.is_not(None) for each in details if each.nullable))
    own = execute(connection, "undo_own_skus", entry_id=entry_id).scalars()
    connection.execute(skus.update().where(among(skus.c.id, list(own)), is_filled).values(blank))


def _is_spare(table: sa.Table, *, but_for: tuple[sa.Table, ...] = ()) -> Iterator[Any]:
    """The conditions: an undone import made it, no other has named it, and no row refers to it."""
    yield table.c.id.in_(sa.select(made.c.id).where(made.c.table_name == table.name))
    for column in references_to(table):
        if column.table not in (*OF_THE_PLAN, *but_for):
            referring = column.table.alias()
            yield ~sa.exists().where(referring.c[column.name] == table.c.id)


def _item_is_spare() -> Iterator[Any]:
    yield from _is_spare(items)
    scope = policy_settings.c
    yield ~sa.exists().where(
        scope.sku_id == items.c.sku_id, scope.location_id == items.c.location_id
    )


def _delete(connection: sa.Connection, table: sa.Table) -> int:
    return connection.execute(table.delete().where(*_is_spare(table))).rowcount
