"""Send the messages that wait in the outbox."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

from planner.alerts import outbox
from planner.alerts.channels import Channel
from planner.alerts.delivery import Round, send_pending
from planner.config import Config
from planner.db import tables
from planner.db.connections.locks import claim
from planner.db.database import Database

CHANNELS_AT_ONCE = 20


def deliver(
    database: Database, config: Config, *, early: bool = False, failed: bool = False
) -> list[Round]:
    """One attempt at what is due, side by side, so that a dead channel delays no other.

    With `early`, at all that is pending. With `failed`, also at what was given up.
    """
    with database.transaction() as connection:
        if failed:
            outbox.revive_failed(connection)
        channels = outbox.channels_with_work(connection, early=early)
    stopping = Event()

    def attempt(channel: Channel) -> Round | None:
        return deliver_to(database, config, channel, stopping, early=early, wait=True)

    with ThreadPoolExecutor(CHANNELS_AT_ONCE) as pool:
        try:
            return list(filter(None, pool.map(attempt, channels)))
        finally:
            stopping.set()  # after Ctrl-C, end with the messages in hand


def channels_due(database: Database) -> list[Channel]:
    with database.transaction() as connection:
        return outbox.channels_with_work(connection)


def deliver_to(
    database: Database,
    config: Config,
    channel: Channel,
    stopping: Event,
    *,
    early: bool = False,
    wait: bool = False,
) -> Round | None:
    """None if another process is sending to the channel, or has just done so."""
    with database.transaction() as connection:
        is_ours = claim(connection, tables.channels, channel.id, wait=wait)
        if not (is_ours and outbox.channels_with_work(connection, early=early, only=channel.id)):
            return None
        pending = outbox.pending(connection, channel)
    outcome = send_pending(database, channel, pending, config.delivery_timeout_seconds, stopping)
    return outcome if outcome.delivered or outcome.undelivered else None
