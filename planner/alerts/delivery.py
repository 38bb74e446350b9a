"""Take one channel's messages out of the outbox, and send each at least once."""

from dataclasses import dataclass
from threading import Event

from planner.alerts import outbox
from planner.alerts.channels import Channel, Gone, Undelivered, Unreachable
from planner.alerts.messages import Message
from planner.db import tables
from planner.db.connections.locks import claim
from planner.db.database import Connection, Database
from planner.presenting.words import count, one_line


@dataclass
class Round:
    """How an attempt at a channel's messages went."""

    channel: str
    delivered: int = 0
    undelivered: int = 0
    error: str | None = None

    def __str__(self) -> str:
        parts = [f"{count(self.delivered, 'message')} delivered"] if self.delivered else []
        if self.undelivered:
            parts.append(f"{count(self.undelivered, 'message')} not delivered ({self.error})")
        return f"{self.channel}: {', '.join(parts)}."


def send(channel: Channel, message: Message, timeout_seconds: float) -> None:
    """Return once the receiver has accepted the message, or raise Undelivered."""
    # Both libraries are slow to load, and most commands that come here send nothing.
    if channel.is_webhook:
        from planner.alerts.webhooks import send as transmit
    else:
        from planner.alerts.apprise_services import send as transmit
    try:
        transmit(channel, message, timeout_seconds)
    except Undelivered:
        raise
    except Exception as error:
        # No channel may fail a run or stop the others, whatever goes wrong inside it.
        raise Unreachable(channel.mask_secrets(f"{type(error).__name__}: {error}")) from None


def send_pending(
    database: Database,
    channel: Channel,
    pending: dict[str, int],
    timeout_seconds: float,
    stopping: Event,
) -> Round:
    """Oldest first, due or not, so that a receiver that has recovered gets them in order.

    Each outcome is committed after the answer. A crash between the two repeats that message.
    """
    outcome, ids = Round(channel.name), list(pending)
    for place, message_id in enumerate(ids):
        if stopping.is_set():
            break
        with database.transaction() as connection:
            claim(connection, tables.channels, channel.id, wait=True)
            if not (message := outbox.read(connection, message_id, pending[message_id])):
                continue
            try:
                send(channel, message, timeout_seconds)
            except Unreachable as failure:
                if outcome.delivered:
                    outbox.start_afresh(connection, ids[place + 1 :])
                _record(connection, channel, ids[place:], failure, outcome)
                break
            except Undelivered as failure:  # it must not hold up those behind it
                _record(connection, channel, [message_id], failure, outcome)
            else:
                outcome.delivered += 1
                outbox.record_delivery(connection, message_id)
    return outcome


def _record(
    connection: Connection, channel: Channel, ids: list[str], failure: Undelivered, outcome: Round
) -> None:
    outcome.undelivered += len(ids)
    outcome.error = one_line(str(failure))
    retry_after = failure.retry_after if isinstance(failure, Unreachable) else None
    if retry_after:
        outbox.pause(connection, channel, retry_after)
    outbox.record_failure(connection, ids, outcome.error, retry_after)
    if isinstance(failure, Gone):
        outbox.switch_off(connection, channel, outcome.error)
