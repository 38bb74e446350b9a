"""Write one chunk's plan, in whichever process made it."""

from dataclasses import dataclass

import polars as pl

from planner.alerts.checks import ToCheck
from planner.db.database import Database
from planner.db.running import runs
from planner.planning.actions.registry import ON_BUY_LIST
from planner.planning.plan import Plan
from planner.scoring.kept import said_by


@dataclass(frozen=True)
class Staged:
    """What the run keeps of a chunk that is written."""

    counts: runs.PlanCounts
    to_check: ToCheck
    months: pl.DataFrame
    late_orders: list[str]
    for_scorecard: pl.DataFrame


def stage(plan: Plan, database: Database, run_id: int) -> Staged:
    counts, late = runs.stage(plan, database, run_id), plan.shortfalls["order_number"].to_list()
    return Staged(counts, lines_to_check(plan.rows), plan.ahead.months, late, said_by(plan))


def lines_to_check(rows: pl.DataFrame) -> ToCheck:
    lines = rows.select("action", "order_quantity", "unit_cost", "check_reason")
    lines = lines.filter(pl.col("action").is_in(ON_BUY_LIST))
    costs = lines["order_quantity"] * lines["unit_cost"]
    return ToCheck.of(costs.to_list(), lines["check_reason"].is_not_null().to_list())
