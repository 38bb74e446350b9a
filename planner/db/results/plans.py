"""Read the stored plan."""

from dataclasses import asdict
from typing import NamedTuple

import polars as pl
import sqlalchemy as sa

from planner.db.copying.bulk import allow_nested_loops, read_frame
from planner.db.rows import the_row_as
from planner.db.statements import execute
from planner.planning.settings.scope import Scope
from planner.presenting.rows import Rows

COLUMNS = """
    sku location as_of method abc_class xyz_class demand_days avg_daily_demand std_daily_demand
    max_daily_demand avg_lead_time_days std_lead_time_days max_lead_time_days lead_time_source
    lead_time_demand safety_stock reorder_point order_up_to on_hand on_order inventory_position
    days_of_cover stockout_date below_reorder_point action order_quantity safety_stock_value
    annual_carrying_cost warnings name category supplier unit_cost service_level
    expected_daily_demand reserved joined_locations order_packs order_on faster_supplier
    linked_position downstream_position from_location excess_quantity excess_value
    excess_on_order spare_elsewhere check_reason promised expiring_quantity expiring_value
    expires_on
""".split()


class InactiveTotals(NamedTuple):
    """The row of inactive_totals.sql."""

    stock_value: float
    excess_value: float
    unvalued: int


def read_index(connection: sa.Connection, run_id: int) -> pl.DataFrame:
    """The columns that the plan is filtered, sorted and added up by."""
    allow_nested_loops(connection, False)
    items = read_frame(connection, "plan_index", run_id=run_id)
    allow_nested_loops(connection, True)
    return items


def read_rows(connection: sa.Connection, run_id: int, item_ids: list[int]) -> Rows:
    """With the columns of the view `plan`, in the order of the ids."""
    found = execute(connection, "browse_rows", run_id=run_id, item_ids=item_ids)
    return Rows(COLUMNS, found.columns(*COLUMNS).all())


def with_names(connection: sa.Connection, rows: pl.DataFrame) -> pl.DataFrame:
    """Add the columns of the view that a plan's own rows lack."""

    def named(column: str, statement: str) -> pl.Expr:
        names = dict(read_frame(connection, statement).iter_rows())
        return pl.col(f"{column}_id").replace_strict(names, default=None, return_dtype=pl.String)

    return rows.join(read_frame(connection, "plan_names"), "item_id").with_columns(
        supplier=named("supplier", "plan_supplier_names"),
        faster_supplier=named("faster_supplier", "plan_supplier_names"),
        from_location=named("from_location", "plan_location_names"),
    )


def in_excess(connection: sa.Connection, supplier: str | None, location: str | None) -> Rows:
    allow_nested_loops(connection, False)
    found = execute(connection, "excess", supplier=supplier, location=location)
    return Rows(list(found.keys()), found.all())


def inactive_totals(connection: sa.Connection, run_id: int, location: str | None) -> InactiveTotals:
    found = execute(connection, "inactive_totals", run_id=run_id, location=location)
    return the_row_as(InactiveTotals, found)


def skus_matching(connection: sa.Connection, words: list[str]) -> list[int]:
    return list(execute(connection, "browse_search", words=words).scalar_one())


def just_ordered(connection: sa.Connection) -> set[tuple[str, str]]:
    return {(row.sku, row.location) for row in execute(connection, "browse_ordered")}


def items_in(connection: sa.Connection, scope: Scope) -> list[int]:
    """The ids of the items that a policy at that scope is for."""
    return list(execute(connection, "items_in_scope", **asdict(scope)).scalars())
