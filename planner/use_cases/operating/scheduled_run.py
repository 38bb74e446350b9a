"""The nightly job: sync, take in the inbox, recalculate and prune, once for each slot."""

import logging
from datetime import date, datetime, timedelta

from planner.alerts.announcements import announce_opened
from planner.alerts.runs import wake_snoozed
from planner.calendars.timetable import Timetable
from planner.config import Config
from planner.db import tables
from planner.db.buying import alerts
from planner.db.buying.alert_changes import keep_runs_out
from planner.db.connections.locks import claim
from planner.db.database import Database
from planner.db.journal.actors import Actor, acting_as
from planner.db.results.current_plan import current_run, is_planned_since
from planner.db.running import slots
from planner.db.upkeep import health
from planner.use_cases.loading.import_inbox import import_inbox
from planner.use_cases.operating.prune import prune
from planner.use_cases.planning.recalculate import recalculate
from planner.use_cases.syncing.sync import sync_all

log = logging.getLogger(__name__)

# The last is repeated, until a run succeeds or the next slot takes over.
RETRY_WAITS = (timedelta(seconds=5), *(timedelta(minutes=minutes) for minutes in (1, 5, 15, 60)))


def run_if_due(database: Database, config: Config, timetable: Timetable, now: datetime) -> None:
    """Do the latest slot, unless it is done, taken, or waiting for its retry.

    Earlier slots that were missed need no run of their own, as this one makes up for them all.
    """
    slot = timetable.latest_slot(now)
    if _is_due(database, slot):
        with database.connect() as holder:  # which reads no table, and so keeps none locked
            if claim(holder, tables.schedule_slots) and _is_due(database, slot):
                _attempt(database, config, slot)


def wake_on_a_day_without_a_run(
    database: Database, config: Config, timetable: Timetable, now: datetime
) -> None:
    """On other days the run wakes snoozed alerts, with fresh figures."""

    def day_of(moment: datetime) -> date:
        return moment.astimezone(config.timezone).date()

    today = day_of(now)
    if today in (day_of(timetable.latest_slot(now)), day_of(timetable.next_slot(now))):
        return
    with database.transaction() as connection:
        if alerts.any_due_to_wake(connection, today):
            keep_runs_out(connection)
            announce_opened(connection, wake_snoozed(connection, today))


def record_heartbeat(database: Database, timetable: Timetable) -> None:
    with database.transaction() as connection:
        slots.write_heartbeat(connection, timetable.schedule, timetable.timezone.key)


def _is_due(database: Database, slot: datetime) -> bool:
    with database.snapshot() as connection:
        record = slots.read_slot(connection, slot)
    return record is None or bool(record.is_due)


def _attempt(database: Database, config: Config, slot: datetime) -> None:
    local = slot.astimezone(config.timezone)
    with database.transaction() as connection:
        earlier = slots.read_slot(connection, slot)
        # The plan may be there already: made by hand before the service first started or after a
        # failure, or by an attempt that died between publishing it and marking the slot.
        needless = (earlier or not slots.has_any_slot(connection)) and is_planned_since(
            connection, earlier.claimed_at if earlier else slot, local.date()
        )
        attempts = earlier.attempts + 1 if earlier else 1
        retry_in: timedelta | None = RETRY_WAITS[min(attempts, len(RETRY_WAITS)) - 1]
        slots.write_slot(connection, slot, attempts, retry_in)  # in case this process dies
    try:
        if not needless:
            again = f", attempt {attempts}" if earlier else ""
            log.info("Starting the run of %s%s.", f"{local:%Y-%m-%d %H:%M %Z}", again)
            _do_job(database, config)
        retry_in = None
    finally:
        if retry_in:
            log.error("The run failed. The next attempt is in %s.", retry_in)
        with database.transaction() as connection:
            slots.write_slot(connection, slot, attempts, retry_in)


def _do_job(database: Database, config: Config) -> None:
    with acting_as(Actor("the schedule", "schedule")):
        sync_all(database, config)
    import_inbox(database, config)
    with database.snapshot() as connection:
        has_data = health.has_skus(connection)
        plan = current_run(connection)
    if not has_data:
        log.warning("There is nothing to plan yet. Import some files.")
        return
    # A plan that was made by hand for tomorrow cannot be replaced by one for today.
    summary = recalculate(database, config, max(config.today(), plan.as_of) if plan else None)
    for warning in summary.warnings:
        log.warning("%s", warning)
    log.info("%s", summary)
    prune(database, config)
