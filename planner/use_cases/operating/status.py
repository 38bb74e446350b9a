"""Whether the planner is doing its job, and what needs attention if not."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from planner.calendars.timetable import Timetable
from planner.calendars.timezones import zone_called
from planner.config import Config
from planner.db.database import Connection, Database
from planner.db.results.current_plan import current_run, is_planned_since
from planner.db.upkeep import health
from planner.planning.supply.stock import STALE_DAYS
from planner.presenting.words import count
from planner.use_cases.loading.import_inbox import folder_trouble, inbox_of
from planner.use_cases.operating.share import shared_with
from planner.use_cases.syncing.staleness import stale_sources

GRACE = timedelta(hours=1)  # for a run to finish, or a message to get its first attempt
LATE_FEEDS_NAMED = 5


@dataclass(frozen=True)
class LastRun:
    id: int
    as_of: date
    status: str
    """As in the view `runs`, or `interrupted` for one that died and is not yet marked."""
    started_at: datetime
    error: str | None
    items: int | None
    to_buy: int | None
    to_expedite: int | None


@dataclass(frozen=True)
class Backlog:
    """One channel's messages that are pending, or those that have failed."""

    channel: str
    state: str
    messages: int
    oldest: datetime
    next_attempt_at: datetime | None
    last_error: str | None


@dataclass(frozen=True)
class Status:
    last_run: LastRun | None
    next_run_at: datetime
    service_seen_at: datetime | None
    demand_until: date | None
    stock_until: date | None
    undelivered: list[Backlog]
    attention: list[str]
    """Empty when all is well."""
    analysts: str | None
    """Their login, if the database is shared."""


def status(database: Database, config: Config) -> Status:
    now = datetime.now(UTC)
    undelivered = undelivered_messages(database)
    with database.snapshot() as connection:
        last_run = _last_run(connection)
        service = health.heartbeat(connection)
        timetable = (
            Timetable(service.schedule, zone_called(service.timezone))
            if service and "schedule" not in config.model_fields_set
            else Timetable(config.schedule, config.timezone)
        )
        age = health.data_age(connection)
        analysts = shared_with(database, connection)
        attention = [
            *_run_troubles(last_run),
            *_plan_troubles(connection, timetable, now),
            *stale_sources(connection, config),
            *_feed_troubles(connection),
            *_stock_troubles(age.stock_until, config.today()),
            *_message_troubles(undelivered, now),
            *_inbox_troubles(config),
            *_share_troubles(database),
        ]
    return Status(
        last_run=last_run,
        next_run_at=timetable.next_slot(now),
        service_seen_at=service.seen_at if service else None,
        demand_until=age.demand_until,
        stock_until=age.stock_until,
        undelivered=undelivered,
        attention=attention,
        analysts=analysts,
    )


def undelivered_messages(database: Database) -> list[Backlog]:
    with database.snapshot() as connection:
        return [Backlog(**row) for row in health.undelivered(connection)]


def _last_run(connection: Connection) -> LastRun | None:
    row = health.last_run(connection)
    return LastRun(**row._asdict()) if row else None


def _run_troubles(run: LastRun | None) -> Iterator[str]:
    if run and run.status == "failed":
        cause = (run.error or "").partition("\n")[0]
        yield f"Run {run.id} failed: {cause}"
    if run and run.status == "interrupted":
        yield f"Run {run.id} was interrupted. Run `planner run`, or let the service retry."


def _plan_troubles(connection: Connection, timetable: Timetable, now: datetime) -> Iterator[str]:
    if not (plan := current_run(connection)):
        yield "There is no plan yet. Import your files, then run `planner run`."
        return
    slot = timetable.latest_slot(now - GRACE).astimezone(timetable.timezone)
    if not is_planned_since(connection, slot, slot.date()):
        yield (
            f"The run of {slot:%Y-%m-%d %H:%M %Z} is missing: the plan is for {plan.as_of}. "
            "Check that `planner serve` is running, or run `planner run`."
        )


def _feed_troubles(connection: Connection) -> Iterator[str]:
    late = list(health.late_feeds(connection).items())
    for location, detail in late[:LATE_FEEDS_NAMED]:
        yield f"Location {location}, at the last run: {detail}. Import its sales."
    if len(late) > LATE_FEEDS_NAMED:
        yield f"Sales were late at {count(len(late) - LATE_FEEDS_NAMED, 'more location')}."


def _stock_troubles(newest: date | None, today: date) -> Iterator[str]:
    if newest and (age := (today - newest).days) > STALE_DAYS:
        yield f"The newest stock figure is {age:,} days old. Import a stock file."


def _message_troubles(undelivered: list[Backlog], now: datetime) -> Iterator[str]:
    for backlog in undelivered:
        which = f'{count(backlog.messages, "message")} to "{backlog.channel}"'
        if backlog.state == "failed":
            yield (
                f"{which} failed for good: {backlog.last_error}. "
                "Mend the receiver, then run `planner deliver --failed`."
            )
        elif backlog.last_error:
            yield (
                f"{which} could not be delivered yet: {backlog.last_error}. "
                "Mend the receiver; `planner deliver --now` tries at once."
            )
        elif now - backlog.oldest > GRACE:
            yield f"Nothing has tried to send {which}. Run `planner deliver` or `planner serve`."


def _share_troubles(database: Database) -> Iterator[str]:
    if database.share and (trouble := database.share.trouble()):
        yield f"Analysts cannot connect: {trouble}. Run `planner db share`."


def _inbox_troubles(config: Config) -> Iterator[str]:
    if not (inbox := inbox_of(config)):
        return
    try:
        failures, strays = inbox.failures(), inbox.strays()
    except OSError as error:
        yield folder_trouble(error)
        return
    if failures:
        yield (
            f"{count(len(failures), 'file')} in the inbox could not be imported, "
            f"such as {failures[0]}. Read the reason beside it, then mend or remove it."
        )
    if strays:
        yield (
            f"{count(len(strays), 'file')} in the inbox will never be imported, such as "
            f"{strays[0]}. Use the folders {', '.join(inbox.kinds)}."
        )
