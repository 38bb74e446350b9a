"""The scheduler's record: which slots are done, and when it was last alive."""

from datetime import datetime, timedelta
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from planner.db.rows import row_as
from planner.db.tables import heartbeat, schedule_slots


class Slot(NamedTuple):
    claimed_at: datetime
    attempts: int
    is_due: bool | None  # for another attempt. None once it is done.


def read_slot(connection: sa.Connection, slot: datetime) -> Slot | None:
    """None if nobody has claimed it."""
    is_due = (schedule_slots.c.retry_at <= sa.func.now()).label("is_due")
    query = sa.select(*schedule_slots.c["claimed_at", "attempts"], is_due)
    return row_as(Slot, connection.execute(query.where(schedule_slots.c.slot == slot)))


def has_any_slot(connection: sa.Connection) -> bool:
    return bool(connection.scalar(sa.select(sa.exists(schedule_slots.select()))))


def write_slot(
    connection: sa.Connection, slot: datetime, attempts: int, retry_in: timedelta | None
) -> None:
    """With no `retry_in`, the slot is done."""
    values = {"attempts": attempts, "retry_at": retry_in and sa.func.clock_timestamp() + retry_in}
    claiming = insert(schedule_slots).values(slot=slot, **values)
    connection.execute(claiming.on_conflict_do_update(index_elements=["slot"], set_=values))


def write_heartbeat(connection: sa.Connection, schedule: str, timezone: str) -> None:
    values = {"seen_at": sa.func.now(), "schedule": schedule, "timezone": timezone}
    beat = insert(heartbeat).values(values)
    connection.execute(beat.on_conflict_do_update(index_elements=["only_row"], set_=values))
