"""Run the nightly job and deliver messages in the background, for as long as a block lasts."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from datetime import UTC, datetime
from functools import partial
from threading import Event

from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.base import BaseTrigger

from planner.alerts.channels import Channel
from planner.calendars.timetable import Timetable
from planner.config import Config
from planner.db.database import Database
from planner.errors import Refusal
from planner.use_cases.loading.import_inbox import prepare_inbox
from planner.use_cases.operating import scheduled_run
from planner.use_cases.operating.deliver import CHANNELS_AT_ONCE, channels_due, deliver_to

log = logging.getLogger(__name__)

LOOK_EVERY_SECONDS = 2
HEARTBEAT_SECONDS = 30


@contextmanager
def running(database: Database, config: Config, *, schedule: bool = True) -> Iterator[None]:
    """Without `schedule`, only deliver. Leaving the block waits for the work in hand."""
    service = _Service(database, config)
    if schedule:
        service.keep_to(Timetable(config.schedule, config.timezone))
    service.scheduler.start()
    try:
        yield
    finally:
        service.stop()


class _SlotTrigger(BaseTrigger):  # type: ignore[misc]
    """APScheduler's own cron trigger misreads weekdays, and can skip a day when clocks change."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable = timetable

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime:
        return self.timetable.next_slot(now)


class _Service:
    def __init__(self, database: Database, config: Config) -> None:
        self.database, self.config = database, config
        self.stopping = Event()
        self.senders = ThreadPoolExecutor(CHANNELS_AT_ONCE)
        self.rounds: dict[int, Future[None]] = {}
        self.last_trouble: dict[str, str] = {}
        # It warns each time that a job is still busy at its next turn, which is usual here.
        logging.getLogger("apscheduler").setLevel(logging.ERROR)
        self.scheduler = BackgroundScheduler(
            timezone=UTC,
            job_defaults={"misfire_grace_time": None, "coalesce": True},
        )
        self._every(LOOK_EVERY_SECONDS, "Delivery", self._look_at_outbox)

    def keep_to(self, timetable: Timetable) -> None:
        database, config = self.database, self.config

        def run() -> None:
            scheduled_run.run_if_due(database, config, timetable, datetime.now(UTC))

        def keep_watch() -> None:
            scheduled_run.record_heartbeat(database, timetable)
            now = datetime.now(UTC)
            scheduled_run.wake_on_a_day_without_a_run(database, config, timetable, now)

        prepare_inbox(config)
        self.scheduler.add_job(self._guarded, _SlotTrigger(timetable), ["Run", run])
        # The same job again, for a slot that was missed, that failed, or whose process died.
        self._every(LOOK_EVERY_SECONDS, "Run", run)
        self._every(HEARTBEAT_SECONDS, "Heartbeat", keep_watch)
        first = timetable.next_slot(datetime.now(UTC)).astimezone(config.timezone)
        log.info(
            'The schedule is "%s" in %s. The next run is at %s.',
            *(config.schedule, config.timezone, f"{first:%Y-%m-%d %H:%M}"),
        )

    def stop(self) -> None:
        self.stopping.set()
        self.scheduler.shutdown(wait=True)
        self.senders.shutdown(wait=True)

    def _every(self, seconds: float, name: str, job: Callable[[], None]) -> None:
        now = datetime.now(UTC)
        self.scheduler.add_job(
            self._guarded, "interval", [name, job], seconds=seconds, next_run_time=now
        )

    def _look_at_outbox(self) -> None:
        """Each channel gets a thread of its own, so that a dead one delays no other."""
        for channel in channels_due(self.database):
            if channel.id not in self.rounds or self.rounds[channel.id].done():
                deliver = partial(self._deliver, channel)
                self.rounds[channel.id] = self.senders.submit(self._guarded, "Delivery", deliver)

    def _deliver(self, channel: Channel) -> None:
        if outcome := deliver_to(self.database, self.config, channel, self.stopping):
            log.log(logging.WARNING if outcome.undelivered else logging.INFO, "%s", outcome)

    def _guarded(self, name: str, job: Callable[[], None]) -> None:
        """Log what goes wrong, but not every two seconds while the database is down."""
        if self.stopping.is_set():
            return
        try:
            job()
        except Exception as error:
            if self.last_trouble.get(name) != str(error):
                log.error("%s: %s", name, error, exc_info=not isinstance(error, Refusal))
            self.last_trouble[name] = str(error)
        else:
            self.last_trouble.pop(name, None)
