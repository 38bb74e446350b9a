"""What other settings or lead times would do to the plan. Nothing is stored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from planner.config import Config
from planner.db.copying.bulk import Progress, no_progress
from planner.db.database import Database
from planner.db.results.plans import items_in
from planner.db.running.runs import current_plan_date
from planner.errors import NotFound, Refusal
from planner.planning import formulas
from planner.planning.inputs import Change
from planner.planning.item_figures import ChunkFigures
from planner.planning.pipeline import FittedCatalogue, fit_catalogue
from planner.planning.plan import Plan
from planner.planning.settings.definitions import check_settings
from planner.planning.settings.methods import methods_using
from planner.planning.settings.scope import Scope
from planner.presenting.rows import Rows
from planner.presenting.words import count
from planner.use_cases.planning.read_catalogue import read_catalogue

SERVICE_LEVELS = (0.8, 0.9, 0.95, 0.98, 0.99)
EVERY_ITEM = Scope()
TOTALS = ("safety_stock", "safety_stock_value", "stock_value", "annual_carrying_cost")
WITH_MARGINS = ("annual_lost_margin", "annual_total_cost")  # of the items that have one


@dataclass(frozen=True)
class WhatIf:
    rows: Rows  # the service level is None in the row for the current settings
    notes: list[str]


def whatif(
    database: Database,
    config: Config,
    service_levels: Sequence[float | str] = SERVICE_LEVELS,
    lead_time: str | None = None,
    scope: Scope = EVERY_ITEM,
    as_of: date | None = None,
    progress: Progress = no_progress,
) -> WhatIf:
    """`lead_time` is a number of days, or a change to each item's such as +7."""
    levels = sorted(
        {check_settings({"service_level": s}).service_level or 0 for s in service_levels}
    )
    day, unchanged = _subject(database, config, scope, as_of)
    changes = {"current": unchanged} | (
        {lead_time: _lead(lead_time, unchanged)} if lead_time else {}
    )
    rows: list[tuple[Any, ...]] = []
    for name, change in changes.items():
        lasting = replace(change, for_the_long_run=True, with_unserved=True)
        with read_catalogue(database, day, lasting) as catalogue:
            fitted = fit_catalogue(catalogue.chunks, catalogue.parameters)
            for level in (None, *levels):
                items = _figures(fitted, {"service_level": level} if level else {})
                costs = pl.col(WITH_MARGINS)
                known = pl.when(costs.count() > 0).then(costs.sum().round(2))
                totals = items.select(pl.col(TOTALS).sum().round(2), known).row(0)
                rows.append((name, level, *totals))
                progress(len(rows), len(changes) * (len(levels) + 1))
    notes = [
        *fitted.warnings,
        f"{count(items.height, 'item')}, planned for {day}. Nothing was stored.",
    ]
    notes.append("The carrying cost is that of the average stock, not of safety stock alone.")
    if lead_time and items["from_location_id"].count():
        notes.append("Transit times between locations stay as they are.")
    if unpriced := items["stock_value"].null_count():
        notes.append(f"Values leave out {count(unpriced, 'item')} with no unit cost.")
    if 0 < (unknown := items["annual_total_cost"].null_count()) < items.height:
        notes.append(
            f"Lost margin and total cost leave out {count(unknown, 'item')} with no margin."
        )
    if fixed := items.filter(~pl.col("method").is_in(methods_using("service_level"))).height:
        notes.append(f"The method of {count(fixed, 'item')} takes no service level.")
    return WhatIf(Rows(("lead_time", "service_level", *TOTALS, *WITH_MARGINS), rows), notes)


def preview_policy(
    database: Database,
    config: Config,
    sku: str,
    location: str,
    settings: Mapping[str, Any],
    progress: Progress = no_progress,
) -> dict[str, Any]:
    """The item's row of the plan, if these were all the settings of the SKU at that location."""
    day, own = _subject(database, config, Scope(sku, location), None)
    change = replace(own, settings=check_settings(settings).given(), replaces_own_policy=True)
    with read_catalogue(database, day, change, progress=progress) as catalogue:
        plans = fit_catalogue(catalogue.chunks, catalogue.parameters).plan()
        rows = pl.concat(plans.gather(partial(_changed_rows, change=change)))
    if rows.is_empty():
        raise NotFound(f'"{sku}" is not planned at "{location}".\nCheck that the SKU is active.')
    return rows.row(0, named=True)


def _subject(
    database: Database, config: Config, scope: Scope, as_of: date | None
) -> tuple[date, Change]:
    with database.snapshot() as connection:
        day = as_of or current_plan_date(connection) or config.today()
        ids = np.array(items_in(connection, scope)) if scope.named() else None
    if ids is not None and not len(ids):
        raise NotFound(f"No item has the {scope}.\nCheck the code. Classes come from the last run.")
    return day, Change(item_ids=ids)


def _lead(typed: str, unchanged: Change) -> Change:
    try:
        days = check_settings({"lead_time_days": typed.lstrip("+-")}).lead_time_days or 0
    except Refusal:
        raise Refusal(
            f'The lead time cannot be "{typed}".\nGive days, such as 21, or a change, such as +7.'
        ) from None
    if typed[0] in "+-":
        return replace(unchanged, extra_lead_time_days=-days if typed[0] == "-" else days)
    return replace(unchanged, settings={"lead_time_days": days})


def _figures(fitted: FittedCatalogue, instead: Mapping[str, Any]) -> pl.DataFrame:
    change = fitted.parameters.change
    rows = pl.concat(fitted.plan(**instead).gather(partial(_changed_rows, change=change)))
    rows = rows.join(pl.concat(fitted.figures.gather(_terms)), "item_id")
    # What is promised leaves again as soon as it comes.
    point, up_to = (
        (rows[name] - rows["promised"]).to_numpy() for name in ("reorder_point", "order_up_to")
    )
    value = (
        formulas.average_stock(point, up_to, rows["lead_time_demand"].to_numpy())
        * rows["unit_cost"].to_numpy()
    )
    cost = formulas.carrying_cost(value, rows["holding_rate"].to_numpy())
    yearly = formulas.DAYS_IN_A_YEAR * pl.col("expected_daily_demand") * pl.col("serves_customers")
    lost = yearly * pl.col("unserved") * pl.col("lost_sale_cost")
    rows = rows.with_columns(stock_value=value, annual_carrying_cost=cost, annual_lost_margin=lost)
    total = pl.col("annual_lost_margin") + pl.col("annual_carrying_cost")
    return rows.with_columns(annual_total_cost=total).fill_nan(None)


def _changed_rows(plan: Plan, change: Change) -> pl.DataFrame:
    return plan.rows.filter(change.applies_to(plan.rows["item_id"].to_numpy()))


def _terms(chunk: ChunkFigures) -> pl.DataFrame:
    figures = chunk.figures
    items = figures.items
    return pl.DataFrame(
        {
            "item_id": items.item_id,
            "holding_rate": figures.settings.holding_rate,
            "serves_customers": ~(items.is_source | items.passes_on),
        }
    )
