"""Each time that an order was sent."""

from collections.abc import Callable

import sqlalchemy as sa

from planner.db.rows import Row, rows_as
from planner.db.tables import order_mails, outbox


def of_order(connection: sa.Connection, order_id: int, kind: Callable[..., Row]) -> list[Row]:
    """The oldest first. A message that was removed before it was delivered is `withdrawn`."""
    own = order_mails.c
    state = sa.case(
        (own.delivered_at.is_not(None), "delivered"),
        else_=sa.func.coalesce(outbox.c.state, "withdrawn"),
    )
    columns = own["revision", "recipients", "contents", "sent_at", "sent_by", "message_id"]
    query = sa.select(*columns, state.label("state"), outbox.c.last_error)
    query = query.outerjoin_from(order_mails, outbox).where(own.order_id == order_id)
    return rows_as(kind, connection.execute(query.order_by(own.id)))


def add(connection: sa.Connection, order_id: int, **columns: object) -> None:
    connection.execute(order_mails.insert().values(order_id=order_id, **columns))
