"""From a chunk's figures to its rows of the plan."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl
import polars.selectors as cs

from planner.planning import top_ups
from planner.planning.actions import hubs, ordering
from planner.planning.actions.action import Situation
from planner.planning.actions.arrival import sized_for_arrival
from planner.planning.actions.decide import decide
from planner.planning.actions.excess import excess
from planner.planning.actions.inactive import inactive_stock
from planner.planning.actions.kits import KitCover
from planner.planning.actions.linked_orders import with_linked_orders
from planner.planning.actions.order_advice import order_advice
from planner.planning.arrays import NEVER, Floats, tidy
from planner.planning.doubts import doubts
from planner.planning.forecast.outlook import Expected
from planner.planning.inputs import RunParameters
from planner.planning.item_figures import ChunkFigures
from planner.planning.levels import calibrated, pooling
from planner.planning.levels.all_methods import levels_of, loses_sales
from planner.planning.levels.unused_settings import warn_of_settings
from planner.planning.network import joining
from planner.planning.network.link_rows import describe_links
from planner.planning.network.link_warnings import ABOUT_RECORDS
from planner.planning.outlook_rows import describe_outlooks
from planner.planning.periods import MEAN_DAYS, of_each
from planner.planning.problems import Problems
from planner.planning.supply.lead_times import protection_days

DATES = ("window_end", "counted_on", "stockout_date", "order_on", "check_day")
NULL_IF_NIL = """
    supplier_id faster_supplier_id from_location_id unlisted_incoming closed_days linked_on_hand
    linked_position source_shortfall lost_before_arrival too_late overdue_orders
    overdue_days covered_by_kits sent_otherwise passing_lack
""".split()
NULL_IF_BLANK = "category xyz_class offer_chosen role check_kind check_reason".split()
FROM_ITEMS = """
    item_id role offer_chosen category min_order_quantity counted counted_on reserved
""".split()


@dataclass(frozen=True)
class Plan:
    """Columns are named as in the tables that they are stored in."""

    rows: pl.DataFrame
    problems: pl.DataFrame
    outlooks: pl.DataFrame  # only of the items whose path is not flat
    inactive: pl.DataFrame  # the stock of SKUs that are not planned
    advice: pl.DataFrame  # on open orders
    candidates: pl.DataFrame  # for topping up


@dataclass(frozen=True)
class Ready:
    """A chunk whose methods are chosen, with its part in each pooled fill rate."""

    chunk: ChunkFigures
    steps: pooling.Steps | None
    curves: dict[float, pooling.Curve]


def situation_of(
    ready: Ready,
    models: calibrated.Models,
    cutoffs: Mapping[float, pooling.Cutoff],
    parameters: RunParameters,
    problems: Problems,
) -> tuple[Situation, Expected, dict[str, Floats]]:
    """Also the plan's columns that say how its levels came about."""
    chunk, figures = ready.chunk, ready.chunk.figures
    items, settings = figures.items, figures.settings
    coming, levels, workings = levels_of(chunk, models, ready.steps, cutoffs, parameters, problems)
    warn_of_settings(figures.method, levels, items.unit_cost, settings, chunk.origins, problems)
    stopped = ~figures.still_sells & (figures.features.order_size > 0)
    words = "it sold earlier but not lately, so no stock is planned"
    problems.add("no_recent_sales", figures.calibrated & stopped, words)
    most_for_source = hubs.most_for_source(
        items, coming.path, protection_days(figures.lead, settings)
    )
    now = Situation(
        items, settings, coming.path, levels, figures.stock, chunk.open_orders, parameters.as_of,
        figures.lead, chunk.offers, parameters.suppliers, chunk.network, most_for_source,
    )  # fmt: skip
    kits, already_lower = KitCover.of(now), workings["lost_before_arrival"] > 0
    now = kits.counted_in(with_linked_orders(now))
    now, too_late = sized_for_arrival(now, loses_sales(figures, parameters.change) & ~already_lower)
    now = kits.left_out_of_orders(now, figures.stock)
    return now, coming, workings | {"too_late": too_late}


def plan_chunk(
    ready: Ready,
    models: calibrated.Models,
    cutoffs: Mapping[float, pooling.Cutoff],
    parameters: RunParameters,
) -> Plan:
    chunk, as_of, suppliers = ready.chunk, parameters.as_of, parameters.suppliers
    figures, items, problems = chunk.figures, chunk.figures.items, Problems(chunk.problems)
    now, coming, workings = situation_of(ready, models, cutoffs, parameters, problems)
    decisions = decide(now)
    buying = decisions.action == "buy"
    ordering.warn_of_large_minimums(now, buying, problems)
    ordering.warn_of_orders_cut_short(now, buying, problems)

    columns = {name: getattr(items, name) for name in FROM_ITEMS}
    columns |= {name: getattr(figures, name) for name in ("method", "abc_class", "xyz_class")}
    columns |= {"window_end": figures.window_end}
    columns |= vars(figures.demand) | vars(figures.lead) | vars(now.levels)
    columns |= vars(now.stock) | vars(decisions) | {"supplier_id": items.bought_from}
    columns["linked_position"] = tidy(columns["linked_on_hand"] + columns.pop("linked_on_order"))
    columns["downstream_position"] = now.downstream_position
    columns["covered_by_kits"] = np.zeros(len(items)) + now.covered_by_kits
    columns["passing_lack"] = np.zeros(len(items)) + now.passing_lack
    columns["most_for_source"] = np.where(items.is_shop, now.most_for_source, np.nan)
    columns["sent_otherwise"] = now.sent.other_codes
    is_sent = now.sent.own_code > 0  # a kit or an old SKU is then in the plan, even if inactive
    columns["from_location_id"] = items.from_location_id * (~items.passes_on | is_sent)
    sources = describe_links(
        items, now.network.demand, coming, protection_days(now.lead, now.settings)
    )
    columns |= ordering.priced(now, buying) | ordering.faster_suppliers(now, buying, problems)
    columns |= excess(now, figures.features.age * of_each(items.period, MEAN_DAYS), buying)
    columns |= vars(doubts(now, chunk, buying, parameters.typical_cost))
    columns["order_on"] = suppliers.next_order_day(items.bought_from, as_of)
    columns["order_gap_days"] = suppliers.longest_gap(items.bought_from)
    rows = (
        with_nulls(columns | workings)
        .with_columns(pl.when(pl.col("on_hand").is_not_null()).then("below_reorder_point"))
        .with_columns(item=np.arange(len(items)), settings=chunk.origins.record)
        .join(joining.describe(items), "item_id", "left", maintain_order="left")
        .join(sources, "item_id", "left", maintain_order="left")
        .filter(items.planned | is_sent)
    )
    found = problems.frame()
    keeps_stock = pl.Series(~items.passes_on).gather(found["item"])
    found = found.filter(found["problem"].is_in(ABOUT_RECORDS) | keeps_stock)
    found = found.join(rows.select("item", "item_id"), "item", maintain_order="left")
    outlooks, spare = describe_outlooks(chunk, coming), top_ups.candidates(now, buying)
    inactive = inactive_stock(figures, now.demand_with_shops.over(now.settings.excess_days))
    advice = order_advice(now, columns["excess_on_order"])
    return Plan(rows.drop("item"), found.drop("item"), outlooks, inactive, advice, spare)


def complete(plan: Plan, chosen: top_ups.TopUps) -> Plan:
    """Add what only the whole catalogue could tell, and put each item's warnings into its row."""
    own = chosen.problems.join(plan.rows, "item_id", "semi")
    problems = pl.concat([plan.problems, own], how="diagonal")
    warnings = problems.group_by("item_id").agg(warnings=pl.col("detail").str.join("; "))
    rows = top_ups.topped_up(plan.rows, plan.candidates, chosen)
    rows = rows.join(warnings, "item_id", "left", maintain_order="left")
    return replace(plan, rows=rows, problems=problems.sort("item_id", "problem"))


def with_nulls(columns: Mapping[str, Any]) -> pl.DataFrame:
    """Turn each kind of column's stand-in for a missing value into a null."""
    frame = pl.DataFrame(
        pl.Series(name, column.tolist(), pl.String)
        if column.dtype.kind in "OU"
        else pl.Series(name, column, nan_to_null=True)
        for name, column in columns.items()
    )
    return frame.with_columns(
        cs.by_name(DATES, require_all=False).replace(NEVER, None).cast(pl.Date),
        cs.by_name(NULL_IF_BLANK, require_all=False).replace("", None),
        cs.by_name(NULL_IF_NIL, require_all=False).replace(0, None),
        pl.when(pl.col("alerts") != "").then(pl.col("alerts").str.strip_chars().str.split(" ")),
    )
