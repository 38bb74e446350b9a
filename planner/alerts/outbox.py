"""Messages on their way: when each is due, and when to give up."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import timedelta

import sqlalchemy as sa

from planner.alerts.channels import Channel, read_channels, select_channels
from planner.alerts.messages import Message, News
from planner.db.tables import channels, outbox

WAITS = (
    timedelta(seconds=5),
    *(timedelta(minutes=minutes) for minutes in (1, 5, 30)),
    *(timedelta(hours=hours) for hours in (1, 2, 4, 6, 8, 12)),  # the last is repeated
)
PATIENCE = timedelta(days=3)

_is_pending = outbox.c.state == "pending"


def add(connection: sa.Connection, channel: Channel, news: News) -> None:
    message = asdict(news.message_for(channel))
    connection.execute(
        outbox.insert().values(**message, channel_id=channel.id, next_attempt_at=sa.func.now())
    )


def channels_with_work(
    connection: sa.Connection, *, early: bool = False, only: int | None = None
) -> list[Channel]:
    """Those with a message that is due or, if `early`, pending."""
    waiting = sa.select(outbox.c.channel_id).where(_is_pending)
    if not early:
        waiting = waiting.where(outbox.c.next_attempt_at <= sa.func.now())
    if only is not None:
        waiting = waiting.where(outbox.c.channel_id == only)
    return read_channels(connection, select_channels().where(channels.c.id.in_(waiting)))


def pending_ids(connection: sa.Connection, channel: Channel) -> Sequence[str]:
    """Oldest first."""
    query = sa.select(outbox.c.id).where(_is_pending, outbox.c.channel_id == channel.id)
    return connection.scalars(query.order_by(outbox.c.position)).all()


def read(connection: sa.Connection, message_id: str) -> Message | None:
    """None if its channel has been removed meanwhile."""
    query = sa.select(*outbox.c["id", "type", "title", "body"]).where(outbox.c.id == message_id)
    row = connection.execute(query).first()
    return None if row is None else Message(*row)


def record_delivery(connection: sa.Connection, message_id: str) -> None:
    connection.execute(
        outbox.update()
        .where(outbox.c.id == message_id)
        .values(
            state="delivered",
            attempts=outbox.c.attempts + 1,
            delivered_at=sa.func.now(),
            next_attempt_at=None,
            last_error=None,
        )
    )


def record_failure(connection: sa.Connection, ids: Sequence[str], error: str) -> None:
    """Give up only after many attempts and much time, so neither haste nor downtime does it."""
    wait = sa.case(dict(enumerate(WAITS)), value=outbox.c.attempts, else_=WAITS[-1])
    spent = (outbox.c.attempts >= len(WAITS)) & (outbox.c.created_at < sa.func.now() - PATIENCE)
    connection.execute(
        outbox.update()
        .where(outbox.c.id.in_(ids))
        .values(
            state=sa.case((spent, "failed"), else_="pending"),
            attempts=outbox.c.attempts + 1,
            next_attempt_at=sa.case((~spent, sa.func.now() + wait)),
            last_error=error,
        )
    )


def revive_failed(connection: sa.Connection) -> None:
    """Give each message that has failed for good a new series of attempts."""
    fresh = {"state": "pending", "attempts": 0, "next_attempt_at": sa.func.now()}
    connection.execute(outbox.update().where(outbox.c.state == "failed").values(fresh))
