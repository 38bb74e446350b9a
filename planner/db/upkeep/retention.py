"""Delete settled alerts and delivered messages. Each run drops old plans itself."""

from datetime import timedelta

import sqlalchemy as sa

from planner.db.tables import alerts, outbox, schedule_slots


def delete_old(connection: sa.Connection, keep_plan_days: int, keep_message_days: int) -> None:
    """Undelivered messages and unresolved alerts stay, however old."""
    history_starts = sa.func.now() - timedelta(days=keep_plan_days)
    messages_start = sa.func.now() - timedelta(days=keep_message_days)
    slot = schedule_slots.c.slot
    latest_slot = sa.select(sa.func.max(slot)).correlate(None).scalar_subquery()
    connection.execute(alerts.delete().where(alerts.c.resolved_at < history_starts))
    connection.execute(outbox.delete().where(outbox.c.delivered_at < messages_start))
    connection.execute(schedule_slots.delete().where(slot < history_starts, slot < latest_slot))
