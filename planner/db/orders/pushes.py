"""The orders that were handed to a source."""

import secrets
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from planner.db.rows import rows_as, the_row_as
from planner.db.statements import execute
from planner.db.tables import purchase_orders, pushed_orders

_KNOWN_AS = purchase_orders.c.po, *pushed_orders.c["token", "remote_id", "remote_name"]


class PushedOrder(NamedTuple):
    """A row of pushed_orders."""

    order_id: int
    location: str
    token: str
    source: str
    remote_id: int | None
    remote_name: str | None


class KnownAs(NamedTuple):
    po: str
    token: str
    remote_id: int | None
    remote_name: str | None


def known_as(connection: sa.Connection) -> list[KnownAs]:
    """Of each draft that was, or may have been, made."""
    return rows_as(
        KnownAs, connection.execute(sa.select(*_KNOWN_AS).join_from(pushed_orders, purchase_orders))
    )


def of_order(connection: sa.Connection, order_id: int) -> list[PushedOrder]:
    own = pushed_orders.select().filter_by(order_id=order_id)
    return rows_as(PushedOrder, connection.execute(own.order_by(pushed_orders.c.location)))


def intend(connection: sa.Connection, order_id: int, location: str, source: str) -> PushedOrder:
    """The row for the order's lines at a location, which is made if it is new."""
    own = {"order_id": order_id, "location": location, "source": source}
    new = insert(pushed_orders).values(**own, token=secrets.token_hex(6))
    kept = new.on_conflict_do_update(index_elements=["order_id", "location"], set_=own)
    return the_row_as(PushedOrder, connection.execute(kept.returning(pushed_orders)))


def link(connection: sa.Connection, token: str, remote_id: int | None, name: str | None) -> None:
    linking = pushed_orders.update().filter_by(token=token)
    connection.execute(linking.values(remote_id=remote_id, remote_name=name))


def hand_over(connection: sa.Connection, order_id: int, source_id: int) -> None:
    """From now on its open lines end if the source does not have them."""
    execute(connection, "sync_hand_over", order_id=order_id, source_id=source_id)


def given_by(connection: sa.Connection, po: str) -> str | None:
    """The name of a source that has an order of this number."""
    return execute(connection, "sync_source_of_order", po=po).scalar()
