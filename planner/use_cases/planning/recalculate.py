"""The main job: plan every item, write the plan back, and bring the alerts in line with it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from datetime import date, timedelta
from functools import partial
from operator import attrgetter

import polars as pl

from planner.alerts.checks import ToCheck
from planner.alerts.runs import plan_published, run_failed
from planner.compute.choice import Workers, workers_at
from planner.compute.threads import in_threads
from planner.config import Config
from planner.db.copying.bulk import Progress, no_progress
from planner.db.database import Connection, Database, DatabaseError
from planner.db.journal.entries import mark_seen
from planner.db.results import plans
from planner.db.running import replans, runs
from planner.db.running.run_lock import sole_run
from planner.errors import DatabaseUnavailable, Refusal
from planner.planning.again import Knowledge
from planner.planning.ahead.months import add_up
from planner.planning.pipeline import fit_catalogue
from planner.presenting.late_warning import late_in_words
from planner.presenting.rows import Rows
from planner.presenting.words import count
from planner.use_cases.ordering.revise_alerts import catch_up
from planner.use_cases.planning.browse_plan import most_urgent_first
from planner.use_cases.planning.read_catalogue import read_catalogue
from planner.use_cases.planning.score_months import keeping_score, read_and_look_back
from planner.use_cases.planning.staging import lines_to_check, stage
from planner.use_cases.syncing.staleness import stale_sources


@dataclass(frozen=True)
class RunSummary:
    run_id: int | None  # None for a dry run
    as_of: date
    warnings: list[str]
    to_check: ToCheck
    items: int
    below_reorder_point: int
    to_buy: int
    to_expedite: int
    alerts_opened: int = 0
    alerts_resolved: int = 0

    def __str__(self) -> str:
        alerts = f"{count(self.alerts_opened, 'alert')} opened, {self.alerts_resolved:,} resolved."
        doubts = f" The buy list has {self.to_check}." if self.to_check.lines else ""
        return (
            f"Planned {count(self.items, 'item')} for {self.as_of}: "
            f"{self.below_reorder_point:,} below the reorder point, {self.to_buy:,} to buy, "
            f"{self.to_expedite:,} to expedite.{doubts} "
            f"{alerts if self.run_id else 'Nothing was stored.'}"
        )


def recalculate(
    database: Database,
    config: Config,
    as_of: date | None = None,
    *,
    workers: Workers | None = None,
    progress: Progress = no_progress,
) -> RunSummary:
    workers = workers or workers_at(config.cluster)
    with _run(database, config, as_of) as (run_id, day):
        with database.snapshot() as connection:
            stale = stale_sources(connection, config)
        with read_and_look_back(database, day, config.today(), workers, progress) as (
            catalogue,
            past,
        ):
            fitted = fit_catalogue(catalogue.chunks, catalogue.parameters)
            ready = fitted.ready()
            staged = ready.plan_ahead(partial(stage, database=database, run_id=run_id))
        counts = asdict(sum((each.counts for each in staged), runs.PlanCounts()))
        to_check = sum((each.to_check for each in staged), ToCheck())
        late = late_in_words([number for each in staged for number in each.late_orders])

        said = pl.concat(each.for_scorecard for each in staged)
        with (
            database.transaction() as connection,
            keeping_score(connection, said, past),
        ):
            runs.publish(connection, run_id, day, config.keep_plan_days)
            replans.finish_run(connection, run_id, Knowledge.of(fitted, ready.cutoffs))
            runs.stage_months(connection, run_id, add_up([each.months for each in staged]))
            runs.record(connection, run_id, model=fitted.record(), **counts)
            catch_up(connection, config.today())
            changes = plan_published(connection, run_id)
            alerts = {"alerts_opened": changes.opened, "alerts_resolved": changes.resolved}
            warnings = stale + changes.warnings + fitted.warnings + late
            runs.record(connection, run_id, warnings="\n".join(warnings) or None, **alerts)
    return RunSummary(run_id, day, warnings, to_check, **counts, **alerts)


def dry_run(
    database: Database,
    as_of: date,
    *,
    workers: Workers = in_threads,
    progress: Progress = no_progress,
) -> tuple[RunSummary, Rows]:
    """The plan that a run would store, for any date."""
    with read_catalogue(database, as_of, workers=workers, progress=progress) as catalogue:
        fitted = fit_catalogue(catalogue.chunks, catalogue.parameters)
        rows = pl.concat(fitted.plan().gather(attrgetter("rows")))
        named = plans.with_names(catalogue.connection, rows)
    counts = asdict(runs.PlanCounts.of(rows))
    summary = RunSummary(None, as_of, fitted.warnings, lines_to_check(rows), **counts)
    named = most_urgent_first(named.with_columns(as_of=as_of))
    return summary, Rows(plans.COLUMNS, named.select(plans.COLUMNS).rows())


@contextmanager
def _run(database: Database, config: Config, as_of: date | None) -> Iterator[tuple[int, date]]:
    """Wait for any other run, and record this one however it ends.

    Should it lose the lock, the next run marks it as failed, and it can then publish nothing.
    """
    with sole_run(database):
        day = as_of or config.today()
        with database.transaction() as connection:
            _fail_unfinished(connection, "The run was cut off before it finished.")
            _check_date(day, runs.current_plan_date(connection), config.today())
            run_id = runs.begin(connection, day)
            mark_seen(connection, run_id)
            replans.begin_run(connection)
        try:
            yield run_id, day
        except BaseException as error:
            said = str(error) if isinstance(error, Refusal) else f"{type(error).__name__}: {error}"
            # If the database is gone, the next run finds this one unfinished.
            with suppress(DatabaseError, DatabaseUnavailable), database.transaction() as connection:
                _fail_unfinished(connection, said.removesuffix(": "), only=run_id)
            raise


def _fail_unfinished(connection: Connection, error: str, only: int | None = None) -> None:
    for run_id in runs.fail_unfinished(connection, error, only):
        run_failed(connection, run_id)


def _check_date(as_of: date, current: date | None, today: date) -> None:
    if current and as_of < current:
        cause = f"before the current plan's date, {current}"
    elif as_of > today + timedelta(1):
        cause = "after tomorrow"
    else:
        return
    raise Refusal(
        f"The date {as_of} is {cause}. Nothing was changed.\n"
        "Pass --dry-run to see that date's plan without storing it."
    )
