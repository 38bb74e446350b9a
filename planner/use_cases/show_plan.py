"""The stored plan, for reading."""

from planner.db.database import Database
from planner.db.plans import PlanFilter, read_plan
from planner.db.runs import current_plan_date
from planner.errors import NotFound
from planner.rows import Rows

__all__ = ["NO_PLAN", "PlanFilter", "show_plan"]

NO_PLAN = "There is no plan yet.\nImport your files, then run `planner run`."


def show_plan(database: Database, only: PlanFilter, limit: int | None) -> tuple[Rows, int]:
    """The most urgent rows, and how many match in all."""
    with database.snapshot() as connection:
        if not current_plan_date(connection):
            raise NotFound(NO_PLAN)
        return read_plan(connection, only, limit)
