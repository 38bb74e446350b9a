"""The run whose year ahead is shown."""

from datetime import date, timedelta
from itertools import pairwise

from planner.db.database import Connection
from planner.db.results import outlook
from planner.db.results.current_plan import NO_PLAN, Run, current_run
from planner.errors import Conflict, NotFound
from planner.planning.ahead.shelves import DAYS, month_edges
from planner.planning.arrays import as_date, day_number


class NotProjected(NotFound):
    """There is no plan, or it has no year ahead."""


def projected_run(connection: Connection, same_as: int = 0) -> Run:
    """`same_as` is the id of the run that an earlier page came from."""
    if not (run := current_run(connection)):
        raise NotProjected(NO_PLAN)
    if same_as and run.id != same_as:
        raise Conflict("A run has replaced the plan since the first page.\nStart again.")
    if not outlook.is_projected(connection, run.id):
        raise NotProjected(
            "The current plan does not look a year ahead: an earlier release made it, or it has "
            "no items.\nThe next run will make the outlook."
        )
    return run


def last_day(as_of: date) -> date:
    return as_of + timedelta(DAYS - 1)


def days_by_month(as_of: date) -> dict[date, int]:
    """The first day of each calendar month, and how many of its days are projected."""
    edges = (day_number(as_of) + month_edges(day_number(as_of))).tolist()
    return {as_date(first).replace(day=1): stop - first for first, stop in pairwise(edges)}


def is_part_month(month: date, days: int) -> bool:
    return (month + timedelta(days)).day != 1


def month_in_words(month: date, days: int) -> str:
    return f"{month:%b %Y} (part)" if is_part_month(month, days) else f"{month:%b %Y}"
