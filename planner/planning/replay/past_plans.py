"""What is kept of each past date's plans, and how it is laid over a chunk's items."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from typing import Any

import numpy as np
import polars as pl

from planner.planning.arrays import NEVER, Flags, Floats, Ints, item_days
from planner.planning.forecast.grains import least_ages
from planner.planning.inputs import Inputs
from planner.planning.item_figures import ChunkFigures, with_hubs_out_of_pools
from planner.planning.levels.least_cost import lost_sale_cost
from planner.planning.periods import DAY, MONTH, WEEK, of_each
from planner.planning.plan import Plan
from planner.planning.replay.sales import Sales
from planner.planning.supply.deliveries import deliveries_of
from planner.planning.terms import Suppliers

SHORTEST = {DAY: 1, WEEK: 7, MONTH: 28}  # days in each kind of period
AS_PLANNED = ("rounding", "min_order_quantity", "pack_size", "lost_sale_cost", "holding_rate")


@dataclass(frozen=True)
class PastPlan:
    """One date's plans for the whole catalogue, in order of item."""

    terms: pl.DataFrame  # from `terms_of`
    levels: Mapping[str, pl.DataFrame]  # from `levels_of`, for each way to plan


@dataclass(frozen=True)
class Levels:
    reorder_point: Floats
    order_up_to: Floats
    expected_daily_demand: Floats
    service_level: Floats


@dataclass(frozen=True)
class Stretch:
    """The days on which one date's plans hold. Arrays have a row for each item of a chunk."""

    days: range  # counted from the start of the replay
    levels: Mapping[str, Levels]
    keeps_stock: Flags  # it is in the plan, and is no kit or replaced SKU
    is_old_enough: Flags  # and it keeps stock
    is_judged: Flags  # and its sales are fine enough to say what service it gave
    days_to_cover: Ints  # or one period, if that is longer
    lead_days: Ints
    review_days: Ints
    rounding: Floats
    min_order_quantity: Floats
    pack_size: Floats
    lost_sale_cost: Floats
    holding_rate: Floats


def under_policy(chunk: ChunkFigures, policy: Mapping[str, Any]) -> ChunkFigures:
    """As if these settings had been set for all items. A narrower scope still wins."""
    settings = chunk.figures.settings
    for key, value in policy.items():
        settings = settings.changed(chunk.origins.is_global(key), {key: value})
    settings = with_hubs_out_of_pools(settings, chunk.figures.items)
    return replace(chunk, figures=replace(chunk.figures, settings=settings))


def levels_of(plan: Plan) -> pl.DataFrame:
    return plan.rows.select("item_id", *(field.name for field in fields(Levels)))


def terms_of(chunk: ChunkFigures) -> pl.DataFrame:
    figures = chunk.figures[chunk.figures.items.planned]
    columns = {
        "item_id": figures.items.item_id,
        "min_order_quantity": figures.items.min_order_quantity,
        "pack_size": figures.items.pack_size,
        "lost_sale_cost": lost_sale_cost(figures),
        "lead_time_days": figures.lead.avg_lead_time_days,
        "lead_time_varies": figures.lead.std_lead_time_days > 0,
    }
    settings = ("review_days", "rounding", "holding_rate")
    return pl.DataFrame(columns | {key: getattr(figures.settings, key) for key in settings})


def stretches(sales: Sales, plans: Mapping[int, PastPlan]) -> Iterator[Stretch]:
    """`plans` are keyed by their day."""
    items, first_day = sales.inputs.items, min(plans)
    period = of_each(items.period, SHORTEST)
    for day, next_day in pairwise([*sorted(plans), first_day + sales.days]):
        plan = plans[day]
        rows = np.searchsorted(plan.terms["item_id"].to_numpy(), items.item_id)
        rows = np.minimum(rows, plan.terms.height - 1)
        terms = _columns(plan.terms, rows)
        lead = np.where(terms["lead_time_varies"], _next_real_lead_time(sales.inputs, day), np.nan)
        lead = np.rint(np.where(np.isnan(lead), terms["lead_time_days"], lead)).astype(np.int64)
        review = np.rint(terms["review_days"]).astype(np.int64)

        keeps_stock = (terms["item_id"] == items.item_id) & items.planned & ~items.passes_on
        old_enough = keeps_stock & (sales.history.start <= day - least_ages(items.period) * period)
        # A period's total says nothing of a wait that is shorter than the period.
        judged = old_enough & (lead + review >= period)
        # A hub's stock counts only beside the service that it is held for.
        judged &= sales.with_shops(judged * sales.has_customers * 1.0) > 0
        yield Stretch(
            days=range(day - first_day, next_day - first_day),
            levels={name: Levels(**_columns(own, rows)) for name, own in plan.levels.items()},
            keeps_stock=keeps_stock,
            is_old_enough=old_enough,
            is_judged=judged,
            days_to_cover=np.maximum(lead + review, period),
            lead_days=lead,
            review_days=review,
            **{name: terms[name] for name in AS_PLANNED},
        )


def _columns(frame: pl.DataFrame, rows: Ints) -> dict[str, Any]:
    return {column.name: column.to_numpy()[rows] for column in frame}


def _next_real_lead_time(inputs: Inputs, day: int) -> Floats:
    """That of the item's first order from this day on, else of its last. NaN if it has none."""
    lines = deliveries_of(inputs.orders, Suppliers())  # closed days were waited too
    days = lines.days
    distance = np.where(lines.order_date >= day, 0, NEVER) + np.abs(lines.order_date - day)
    order = np.lexsort((days, item_days(lines.item, distance)))
    item, first = np.unique(lines.item[order], return_index=True)
    found = np.full(len(inputs.items), np.nan)
    found[item] = days[order[first]]
    return found
