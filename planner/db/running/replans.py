"""What has changed since the plan was made, and the rows that take the place of those it affects.

See migrations/sql/0027_replans.sql.
"""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from functools import cache
from pathlib import Path

import numpy as np
import polars as pl
import sqlalchemy as sa

from planner import planning
from planner.db.copying import plain_json
from planner.db.copying.binary_copy import copy_in_binary
from planner.db.copying.packed import integer_array, read_columns
from planner.db.running.runs import PlanCounts, rows_by_table
from planner.db.statements import among, execute
from planner.db.tables import item_plans, revised_plans, run_log
from planner.planning.again import Knowledge
from planner.planning.arrays import Ints
from planner.planning.plan import Plan
from planner.system.source_code import digest

_knowledge = sa.table(
    "run_knowledge", *map(sa.column, ("run_id", "code", "knowledge")), schema="planner"
)
_changes = sa.table("unplanned_changes", sa.column("is_in_a_run", sa.Boolean), schema="planner")


@dataclass(frozen=True)
class Changes:
    is_of_all_items: bool
    sku_ids: Ints
    supplier_ids: Ints


def begin_run(connection: sa.Connection) -> None:
    """For a run that has yet to read anything. Should it fail, the changes are still known."""
    connection.execute(_changes.update().values(is_in_a_run=True))


def finish_run(connection: sa.Connection, run_id: int, known: Knowledge) -> None:
    connection.execute(_changes.delete().where(_changes.c.is_in_a_run))
    connection.execute(_knowledge.delete())
    stored = {"run_id": run_id, "code": _code(), "knowledge": plain_json.dumps(known)}
    connection.execute(_knowledge.insert().values(**stored))


def read_knowledge(connection: sa.Connection, run_id: int) -> Knowledge | None:
    """None after a restore, a crash or an upgrade."""
    query = sa.select(_knowledge.c.knowledge).filter_by(run_id=run_id, code=_code())
    known = plain_json.loads(connection.scalar(query) or "null")
    return known if isinstance(known, Knowledge) else None


def take_changes(connection: sa.Connection) -> Changes:
    """They are forgotten if the transaction commits."""
    found = execute(connection, "replan_take_changes").one()
    return Changes(
        found.of_all, np.array(found.sku_ids, np.int64), np.array(found.supplier_ids, np.int64)
    )


def suppliers_with_a_minimum(connection: sa.Connection, run_id: int, sku_ids: Ints) -> Ints:
    """Of those that sell these SKUs, or that the plan buys them from."""
    where = {"run_id": run_id, "sku_ids": integer_array(sku_ids)}
    return read_columns(connection, "replan_suppliers", {"id": Ints}, **where)["id"]


def skus_sold_by(connection: sa.Connection, supplier_ids: Ints) -> Ints:
    ids = integer_array(supplier_ids)
    return read_columns(connection, "replan_skus", {"id": Ints}, supplier_ids=ids)["id"]


def replace_rows(
    connection: sa.Connection, run_id: int, item_ids: Ints, plans: Sequence[Plan]
) -> None:
    """In place of all that the run's plan has for those items."""
    ids, now = item_ids.tolist(), connection.scalar(sa.select(sa.func.clock_timestamp()))
    before = _stored_counts(connection, run_id, ids, like=plans[0].rows)
    after = sum((PlanCounts.of(plan.rows) for plan in plans), PlanCounts())
    _count_a_replan(connection, run_id, now, before, after)
    connection.execute(revised_plans.delete().where(among(revised_plans.c.item_id, ids)))
    for table in rows_by_table(plans[0]):
        own = (table.c.run_id == run_id) & among(table.c.item_id, ids)
        connection.execute(table.delete().where(own))
        for plan in plans:
            rows = rows_by_table(plan)[table]
            copy_in_binary(connection, table, rows.with_columns(run_id=run_id))
        if "replanned_at" in table.c:
            connection.execute(table.update().where(own).values(replanned_at=now))


def _stored_counts(
    connection: sa.Connection, run_id: int, item_ids: list[int], like: pl.DataFrame
) -> PlanCounts:
    """`like` are any rows of a plan, which give the columns their types."""
    counted = ("action", "alerts", "below_reorder_point")
    query = sa.select(*item_plans.c[counted]).filter_by(run_id=run_id)
    found = connection.execute(query.where(among(item_plans.c.item_id, item_ids)))
    rows = pl.DataFrame(list(map(tuple, found)), like.select(counted).schema, orient="row")
    return PlanCounts.of(rows)


def _count_a_replan(
    connection: sa.Connection,
    run_id: int,
    at: datetime | None,
    before: PlanCounts,
    after: PlanCounts,
) -> None:
    log = run_log.c
    counts = {name: log[name] + new - getattr(before, name) for name, new in asdict(after).items()}
    run = run_log.update().filter_by(id=run_id)
    connection.execute(run.values(replanned_at=at, replans=log.replans + 1, **counts))


@cache
def _code() -> str:
    folder = Path(planning.__file__).parent
    return digest(folder, folder.glob("**/*.py"))
