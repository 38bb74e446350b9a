"""What data there is, what is wrong with it, and the runs that were made from it."""

from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from planner.db import tables
from planner.db.bulk import execute
from planner.db.database import Database
from planner.rows import Rows

PROBLEM_COLUMNS = ("sku", "location", "problem", "detail")
RUN_COLUMNS = """id as_of status started_at finished_at items below_reorder_point to_buy to_expedite
    alerts_opened alerts_resolved warnings error""".split()
TABLES = {
    "demand": tables.demand_observations,
    "stock": tables.stock_figures,
    "skus": tables.skus,
    "orders": tables.lead_time_receipts,
}

problems = sa.table("data_problems", *map(sa.column, PROBLEM_COLUMNS), schema="planner")


@dataclass(frozen=True)
class DataProblems:
    counts: dict[str, int]
    """For each kind of problem, the commonest first."""
    rows: Rows


def kinds_loaded(database: Database) -> set[str]:
    """Which of the main kinds of file there are rows of. SKUs count once one has a cost."""
    present = {kind: table.select() for kind, table in TABLES.items()}
    present["skus"] = present["skus"].where(tables.skus.c.unit_cost.is_not(None))
    with database.snapshot() as connection:
        found = connection.execute(sa.select(*map(sa.exists, present.values()))).one()
    return {kind for kind, has_rows in zip(present, found, strict=True) if has_rows}


def data_problems(database: Database, only: str | None, offset: int, limit: int) -> DataProblems:
    chosen = problems.c.problem == only if only else sa.true()
    query = sa.select(problems).where(chosen).order_by(*problems.c["problem", "sku", "location"])
    tally = sa.select(problems.c.problem, sa.func.count()).group_by(problems.c.problem)
    with database.snapshot() as connection:
        # A new plan's rows are missing from the statistics, which take them for a handful.
        connection.exec_driver_sql("SET LOCAL enable_nestloop = off")
        counts = connection.execute(tally.order_by(sa.func.count().desc(), problems.c.problem))
        rows = connection.execute(query.order_by(problems.c.detail).offset(offset).limit(limit))
        return DataProblems(dict(counts.all()), Rows(PROBLEM_COLUMNS, rows.all()))


def list_runs(database: Database, limit: int, before: int | None = None) -> Rows:
    """Rows of the view `runs`, the newest first."""
    log = tables.run_log.c
    query = sa.select(*log[tuple(RUN_COLUMNS)]).where(log.id < before if before else sa.true())
    with database.snapshot() as connection:
        return Rows(
            RUN_COLUMNS, connection.execute(query.order_by(log.id.desc()).limit(limit)).all()
        )


def vital_signs(database: Database) -> Any:
    """The row of vital_signs.sql."""
    with database.snapshot() as connection:
        return execute(connection, "vital_signs").one()
