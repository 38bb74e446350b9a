"""The record of runs, and the rows that they stage and then publish."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any, Self

import polars as pl
import sqlalchemy as sa

from planner.db.copying.binary_copy import copy_in_binary
from planner.db.copying.bulk import allow_nested_loops, copy_in
from planner.db.database import Database
from planner.db.tables import (
    inactive_stock,
    item_plans,
    plan_advice,
    plan_months,
    plan_outlooks,
    plan_problems,
    plan_projections,
    plan_shortfalls,
    run_log,
)
from planner.planning.actions.registry import ALERTS, ON_BUY_LIST
from planner.planning.plan import Plan
from planner.presenting.rows import Rows
from planner.tally import Tally

# The history keeps only item_plans.
OF_THE_CURRENT_PLAN = (
    plan_problems,
    plan_outlooks,
    inactive_stock,
    plan_advice,
    plan_shortfalls,
    plan_projections,
    plan_months,
)
COLUMNS = """id as_of status started_at finished_at items below_reorder_point to_buy to_expedite
    alerts_opened alerts_resolved warnings error replans replanned_at""".split()


@dataclass(frozen=True)
class PlanCounts(Tally):
    items: int = 0
    below_reorder_point: int = 0
    to_buy: int = 0
    to_expedite: int = 0

    @classmethod
    def of(cls, rows: pl.DataFrame) -> Self:
        late = rows["alerts"].list.contains("expedite")
        flags = (
            rows["below_reorder_point"],
            rows["action"].is_in(list(ALERTS.keys() & ON_BUY_LIST)),
            late,
        )
        return cls(rows.height, *(int(flag.sum()) for flag in flags))


def current_plan_date(connection: sa.Connection) -> date | None:
    latest = sa.func.max(run_log.c.as_of, type_=sa.Date)
    as_of: date | None = connection.scalar(sa.select(latest).where(run_log.c.in_history))
    return as_of


def items_last_planned(connection: sa.Connection) -> int:
    latest = sa.select(run_log.c["items"]).where(run_log.c.in_history)
    return connection.scalar(latest.order_by(run_log.c.as_of.desc()).limit(1)) or 0


def finished_at(connection: sa.Connection, run_id: int) -> datetime:
    """Of a run that has ended."""
    query = sa.select(run_log.c.finished_at).where(run_log.c.id == run_id)
    moment: datetime = connection.execute(query).scalar_one()
    return moment


def newest(connection: sa.Connection, limit: int, before: int | None) -> Rows:
    log = run_log.c
    query = sa.select(*log[tuple(COLUMNS)]).where(log.id < before if before else sa.true())
    return Rows(COLUMNS, connection.execute(query.order_by(log.id.desc()).limit(limit)).all())


def begin(connection: sa.Connection, as_of: date) -> int:
    insert = (
        run_log.insert()
        .values(as_of=as_of, started_at=sa.func.clock_timestamp())
        .returning(run_log.c.id)
    )
    return int(connection.execute(insert).scalar_one())


def fail_unfinished(connection: sa.Connection, error: str, only: int | None) -> list[int]:
    """One run, or all of them for the holder of the run lock: no other can then be alive."""
    failed = connection.scalars(
        run_log.update()
        .where(run_log.c.status == "running", run_log.c.id == only if only else sa.true())
        .values(status="failed", finished_at=sa.func.clock_timestamp(), error=error)
        .returning(run_log.c.id)
    ).all()
    for run_id in failed:
        for table in (item_plans, *OF_THE_CURRENT_PLAN):
            connection.execute(table.delete().where(table.c.run_id == run_id))
    return list(failed)


def stage(plan: Plan, database: Database, run_id: int) -> PlanCounts:
    """Write a chunk's rows, which no view shows yet. A worker that repeats this does no harm."""
    item_id = pl.concat([plan.rows["item_id"], plan.inactive["item_id"]])
    if len(item_id):
        first = item_id[0]
        with database.transaction() as connection:
            # The commit that publishes these rows waits for the disk, and so for them too.
            connection.exec_driver_sql("SET LOCAL synchronous_commit = off")
            # Takes turns with an earlier try at this chunk, and with the end of the run.
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock((run_id << 32) + first)))
            alive = sa.select(run_log.c.status).where(run_log.c.id == run_id)
            if connection.scalar(alive.with_for_update(read=True)) != "running":
                raise RuntimeError(f"run {run_id} has ended, so its rows cannot be written")
            if not _is_staged(connection, run_id, first):
                for table, rows in rows_by_table(plan).items():
                    copy_in_binary(connection, table, rows.with_columns(run_id=run_id))
    return PlanCounts.of(plan.rows)


def stage_months(connection: sa.Connection, run_id: int, months: pl.DataFrame) -> None:
    copy_in(connection, plan_months, months.with_columns(run_id=run_id))


def rows_by_table(plan: Plan) -> dict[sa.Table, pl.DataFrame]:
    return {
        item_plans: plan.rows,
        plan_problems: plan.problems,
        plan_outlooks: plan.outlooks,
        inactive_stock: plan.inactive,
        plan_advice: plan.advice,
        plan_shortfalls: plan.shortfalls,
        plan_projections: plan.ahead.projections,
    }


def _is_staged(connection: sa.Connection, run_id: int, item_id: int) -> bool:
    """A chunk is written whole or not at all, so one of its items tells."""
    found = (
        sa.exists().where(table.c.run_id == run_id, table.c.item_id == item_id)
        for table in (item_plans, inactive_stock)
    )
    return bool(connection.scalar(sa.select(sa.or_(*found))))


def publish(connection: sa.Connection, run_id: int, as_of: date, keep_days: int) -> None:
    """Make the staged rows the plan, in place of any other of that date and of those too old."""
    allow_nested_loops(connection, False)
    stale = (run_log.c.as_of == as_of) | (run_log.c.as_of <= as_of - timedelta(keep_days))
    retire = run_log.update().where(run_log.c.in_history, stale).values(in_history=False)
    for retired in connection.scalars(retire.returning(run_log.c.id)).all():
        connection.execute(item_plans.delete().where(item_plans.c.run_id == retired))
    for table in OF_THE_CURRENT_PLAN:
        connection.execute(table.delete().where(table.c.run_id < run_id))
    published = connection.execute(
        run_log.update()
        .where(run_log.c.id == run_id, run_log.c.status == "running")
        .values(status="succeeded", in_history=True, finished_at=sa.func.clock_timestamp())
    )
    if not published.rowcount:
        raise RuntimeError(f"run {run_id} was ended by another")
    allow_nested_loops(connection, True)


def record(connection: sa.Connection, run_id: int, **values: Any) -> None:
    connection.execute(run_log.update().where(run_log.c.id == run_id).values(**values))
