"""The customer orders that cannot be met in time."""

from dataclasses import dataclass
from datetime import date

from planner.config import Config
from planner.db.database import Database
from planner.db.results import outlook
from planner.db.results.current_plan import notes_on
from planner.presenting.late_warning import is_of_late_orders
from planner.presenting.rows import Rows
from planner.presenting.workbook import as_table
from planner.use_cases.outlook.projected_run import projected_run


@dataclass(frozen=True)
class LateOrders:
    run_id: int
    as_of: date
    rows: Rows
    """One stretch of the `total` lines, the earliest due first."""
    total: int
    warnings: list[str]

    def as_xlsx(self) -> bytes:
        return as_table(self.rows, f"Late orders {self.as_of}")


def late_orders(
    database: Database,
    config: Config,
    skip: int = 0,
    most: int | None = None,
    same_run_as: int = 0,
) -> LateOrders:
    with database.snapshot() as connection:
        run = projected_run(connection, same_run_as)
        return LateOrders(
            run.id,
            run.as_of,
            outlook.late_orders(connection, run.id, skip, most),
            outlook.count_late_orders(connection, run.id),
            [note for note in notes_on(run, config.today()) if not is_of_late_orders(note)],
        )
