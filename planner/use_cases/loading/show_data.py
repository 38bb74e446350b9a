"""What data there is, what is wrong with it, and the runs that were made from it."""

from dataclasses import dataclass

from planner.db.database import Database
from planner.db.running import runs
from planner.db.upkeep import health
from planner.presenting.rows import Rows


@dataclass(frozen=True)
class DataProblems:
    counts: dict[str, int]
    """For each kind of problem, the commonest first."""
    rows: Rows


def kinds_loaded(database: Database) -> set[str]:
    """Which of the main kinds of file there are rows of. SKUs count once one has a cost."""
    with database.snapshot() as connection:
        return health.kinds_loaded(connection)


def data_problems(database: Database, only: str | None, offset: int, limit: int) -> DataProblems:
    with database.snapshot() as connection:
        return DataProblems(*health.data_problems(connection, only, offset, limit))


def list_runs(database: Database, limit: int, before: int | None = None) -> Rows:
    """Rows of the view `runs`, the newest first."""
    with database.snapshot() as connection:
        return runs.newest(connection, limit, before)


def vital_signs(database: Database) -> health.VitalSigns:
    with database.snapshot() as connection:
        return health.vital_signs(connection)
