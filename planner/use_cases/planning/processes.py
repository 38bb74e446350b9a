"""How many processes a run should have. This is asked before the arithmetic is loaded."""

from planner.compute.helpers import processes_for
from planner.db.database import Database
from planner.db.statements import execute


def processes_wanted(database: Database) -> int:
    with database.snapshot() as connection:
        return processes_for(execute(connection, "count_items").scalar_one())
