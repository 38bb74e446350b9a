"""The figures of the items whose orders have changed since the current plan was made."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import polars as pl
import sqlalchemy as sa

from planner.db.copying.bulk import copy_in
from planner.db.copying.packed import integer_array
from planner.db.rows import row_as
from planner.db.statements import among, execute
from planner.db.tables import items, plan_advice, revised_plans
from planner.planning.arrays import Ints


class RevisedPlan(NamedTuple):
    """Of its row of revised_plans."""

    on_hand: float | None
    inventory_position: float | None
    order_quantity: float | None


def skus_of(connection: sa.Connection, item_ids: Sequence[int]) -> Ints:
    query = sa.select(items.c.sku_id).where(among(items.c.id, item_ids)).distinct()
    return np.array(connection.scalars(query).all(), np.int64)


def stored_plans(connection: sa.Connection, run_id: int, item_ids: Ints) -> Sequence[Any]:
    found = execute(connection, "stored_plans", run_id=run_id, item_ids=integer_array(item_ids))
    return found.mappings().all()


def write(
    connection: sa.Connection, run_id: int, item_ids: Ints, rows: pl.DataFrame, advice: pl.DataFrame
) -> None:
    """In place of all that there is for those items."""
    for table in (revised_plans, plan_advice):
        own = table.delete().where(among(table.c.item_id, item_ids.tolist()))
        connection.execute(own.filter_by(run_id=run_id) if table is plan_advice else own)
    copy_in(connection, revised_plans, rows)
    copy_in(connection, plan_advice, advice.with_columns(run_id=run_id))


def start_afresh(connection: sa.Connection, run_id: int) -> list[int]:
    """For a new plan. Return the items whose orders changed after its run had begun."""
    return list(execute(connection, "changed_during_run", run_id=run_id).scalars())


def of_item(connection: sa.Connection, item_id: int) -> RevisedPlan | None:
    """None if it has not been revised."""
    query = sa.select(*revised_plans.c[RevisedPlan._fields]).filter_by(item_id=item_id)
    return row_as(RevisedPlan, connection.execute(query))


def free_at(connection: sa.Connection, source: str, item_ids: Sequence[int]) -> dict[int, float]:
    """What a source has free of each item's SKU, where that is known."""
    found = execute(connection, "source_free", item_ids=list(item_ids), source=source)
    return {row.id: row.free for row in found}


def counted_on(
    connection: sa.Connection, run_id: int, item_ids: Sequence[int], day: date
) -> dict[int, float]:
    """The stock figure that the plan has for each item, where it is of that day."""
    found = execute(connection, "planned_counts", run_id=run_id, item_ids=list(item_ids), day=day)
    return {row.id: row.counted for row in found}
