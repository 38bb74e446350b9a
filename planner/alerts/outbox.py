"""Messages on their way: when each is due, and when to give up."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

import sqlalchemy as sa

from planner.alerts.channels import Channel, Gone, read_channels, select_channels
from planner.alerts.messages import Attachment, Message, News
from planner.db.connections.locks import claim
from planner.db.tables import attachments, channels, outbox

WAITS = (
    timedelta(seconds=5),
    *(timedelta(minutes=minutes) for minutes in (1, 5, 30)),
    *(timedelta(hours=hours) for hours in (1, 2, 4, 6, 8, 12)),  # the last is repeated
)
PATIENCE = timedelta(days=3)
STORED = ("id", "type", "title", "body", "recipients")

_now = sa.func.clock_timestamp()  # the transaction began before the message was sent
_is_pending = outbox.c.state == "pending"


def add(connection: sa.Connection, channel: Channel, news: News) -> None:
    add_messages(connection, channel, news.messages_for(channel))


def add_messages(connection: sa.Connection, channel: Channel, messages: list[Message]) -> None:
    """A channel that is switched off keeps its messages, as failed ones."""
    due: dict[str, Any] = {"next_attempt_at": sa.func.greatest(sa.func.now(), channel.paused_until)}
    state = _failed(str(Gone())) if channel.is_gone else due
    rows = [{name: getattr(message, name) for name in STORED} for message in messages]
    connection.execute(outbox.insert().values(channel_id=channel.id, **state), rows)
    if files := [
        file._asdict() | {"message_id": each.id} for each in messages for file in each.attachments
    ]:
        connection.execute(attachments.insert(), files)


def withdraw(connection: sa.Connection, message_id: str) -> bool:
    """Remove a message, unless it has been delivered. An attempt in hand is waited for."""
    if channel_id := connection.scalar(sa.select(outbox.c.channel_id).filter_by(id=message_id)):
        claim(connection, channels, channel_id, wait=True)
    undelivered = outbox.c.id == message_id, outbox.c.state != "delivered"
    return bool(connection.execute(outbox.delete().where(*undelivered)).rowcount)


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


def pending(connection: sa.Connection, channel: Channel) -> dict[str, int]:
    """Each message's attempts so far, oldest first."""
    query = sa.select(*outbox.c["id", "attempts"])
    query = query.where(_is_pending, outbox.c.channel_id == channel.id)
    return dict(connection.execute(query.order_by(outbox.c.position)).all())


def read(connection: sa.Connection, message_id: str, attempts: int) -> Message | None:
    """None if another sender has tried it meanwhile, or its channel has been removed."""
    query = sa.select(*outbox.c[STORED])
    query = query.where(_is_pending).filter_by(id=message_id, attempts=attempts)
    if not (row := connection.execute(query).mappings().first()):
        return None
    files = sa.select(*attachments.c[Attachment._fields]).filter_by(message_id=message_id)
    found = connection.execute(files.order_by(attachments.c.name))
    return Message(**row, attachments=[Attachment(*file) for file in found])


def record_delivery(connection: sa.Connection, message_id: str) -> None:
    connection.execute(
        outbox.update()
        .where(outbox.c.id == message_id)
        .values(
            state="delivered",
            attempts=outbox.c.attempts + 1,
            delivered_at=_now,
            next_attempt_at=None,
            last_error=None,
        )
    )


def record_failure(
    connection: sa.Connection, ids: Sequence[str], error: str, retry_after: timedelta | None
) -> None:
    """Give up only after many attempts and much time, so neither haste nor downtime does it."""
    wait = retry_after or sa.case(dict(enumerate(WAITS)), value=outbox.c.attempts, else_=WAITS[-1])
    spent = (outbox.c.attempts >= len(WAITS)) & (outbox.c.created_at < sa.func.now() - PATIENCE)
    connection.execute(
        outbox.update()
        .where(_is_pending, outbox.c.id.in_(ids))
        .values(
            state=sa.case((spent, "failed"), else_="pending"),
            attempts=outbox.c.attempts + 1,
            next_attempt_at=sa.case((~spent, _now + wait)),
            last_error=error,
        )
    )


def start_afresh(connection: sa.Connection, ids: Sequence[str]) -> None:
    """For those behind a receiver that takes a few at a time: they must not wait ever longer."""
    connection.execute(outbox.update().where(outbox.c.id.in_(ids)).values(attempts=0))


def pause(connection: sa.Connection, channel: Channel, span: timedelta) -> None:
    """Messages that are written meanwhile wait too."""
    connection.execute(channels.update().filter_by(id=channel.id).values(paused_until=_now + span))


def switch_off(connection: sa.Connection, channel: Channel, error: str) -> None:
    connection.execute(channels.update().filter_by(id=channel.id).values(is_gone=True))
    own = outbox.update().where(_is_pending, outbox.c.channel_id == channel.id)
    connection.execute(own.values(_failed(error)))


def revive_failed(connection: sa.Connection) -> None:
    """Give each message that has failed for good a new series of attempts, and its channel too."""
    connection.execute(channels.update().where(channels.c.is_gone).values(is_gone=False))
    fresh = {"state": "pending", "attempts": 0, "next_attempt_at": sa.func.now()}
    connection.execute(outbox.update().where(outbox.c.state == "failed").values(fresh))


def _failed(error: str) -> dict[str, Any]:
    return {"state": "failed", "next_attempt_at": None, "last_error": error}
