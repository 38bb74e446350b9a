"""From a chunk's figures to its rows of the plan."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from threading import Lock
from typing import Any

import numpy as np
import polars as pl
import polars.selectors as cs

from planner.planning import top_ups
from planner.planning.actions import ordering
from planner.planning.actions.action import Situation
from planner.planning.actions.decide import Decisions, decide
from planner.planning.actions.excess import excess
from planner.planning.actions.expiry import describe_expiring
from planner.planning.actions.inactive import inactive_stock
from planner.planning.actions.late_promises import late_promises, warn_of_promises
from planner.planning.actions.order_advice import order_advice
from planner.planning.ahead.months import MONTHS, describe_months
from planner.planning.ahead.rows import FORECASTS, describe_projection
from planner.planning.ahead.shelves import project
from planner.planning.arrays import NEVER, Flags, as_frame, tidy
from planner.planning.doubts import doubts
from planner.planning.inputs import Items, RunParameters
from planner.planning.levels import calibrated, pooling
from planner.planning.network import joining
from planner.planning.network.link_rows import describe_links
from planner.planning.network.link_warnings import ABOUT_RECORDS
from planner.planning.outlook_rows import describe_outlooks
from planner.planning.periods import MEAN_DAYS, of_each
from planner.planning.problems import Problems
from planner.planning.situation import Ready, Today, situation_of
from planner.planning.supply.lead_times import protection_days

DATES = ("window_end", "counted_on", "stockout_date", "order_on", "check_day", "expires_on")
NULL_IF_NIL = """
    supplier_id faster_supplier_id from_location_id unlisted_incoming closed_days linked_on_hand
    linked_position source_shortfall lost_before_arrival too_late overdue_orders
    overdue_days covered_by_kits sent_otherwise passing_lack brought_forward
    expiring_later borrowed_share
""".split()
NULL_IF_BLANK = "category xyz_class offer_chosen role check_kind check_reason".split()
FROM_ITEMS = """
    item_id role offer_chosen category min_order_quantity counted counted_on reserved
    borrowed_share
""".split()
# A projection is many small steps. Threads that took turns at each would be slower than one.
_ONE_AT_A_TIME = Lock()


@dataclass(frozen=True)
class YearAhead:
    """Empty for a plan that is not to be stored."""

    projections: pl.DataFrame = field(default_factory=FORECASTS.to_frame)
    months: pl.DataFrame = field(default_factory=MONTHS.to_frame)  # a part for `months.add_up`


@dataclass(frozen=True)
class Plan:
    """Columns are named as in the tables that they are stored in."""

    rows: pl.DataFrame
    problems: pl.DataFrame
    outlooks: pl.DataFrame  # only of the items whose path is not flat
    inactive: pl.DataFrame  # the stock of SKUs that are not planned
    advice: pl.DataFrame  # on open orders
    shortfalls: pl.DataFrame  # of customer orders
    ahead: YearAhead
    skus: pl.DataFrame  # for the scorecard, what the other rows leave out of each item


def plan_chunk(
    ready: Ready,
    models: calibrated.Models,
    cutoffs: Mapping[float, pooling.Cutoff],
    parameters: RunParameters,
    chosen: top_ups.TopUps,
    looks_ahead: bool,
) -> Plan:
    chunk, problems = ready.chunk, Problems(ready.chunk.problems)
    today = situation_of(ready, models, cutoffs, parameters, problems)
    now, items = today.now, today.now.items
    decisions = decide(now)
    buying = decisions.action == "buy"
    ordering.warn_of_large_minimums(now, buying, problems)
    ordering.warn_of_orders_cut_short(now, buying, problems)
    ordering.warn_of_what_would_not_sell(now, problems)
    shortfalls = late_promises(today.loose, chunk.customer_orders)
    warn_of_promises(now, chunk.customer_orders, shortfalls, problems)

    is_top_up = np.isin(items.item_id, chosen.item_ids)
    decisions = top_ups.topped_up(now, decisions, is_top_up)
    columns = _columns(today, decisions) | ordering.priced(now, buying | is_top_up)
    columns |= ordering.faster_suppliers(now, buying, problems)
    columns |= excess(now, chunk.figures.features.age * of_each(items.period, MEAN_DAYS), buying)
    columns |= vars(doubts(now, chunk, buying, parameters.typical_cost))
    rows, found = _with_warnings(_rows(today, columns), items, problems, chosen)
    return Plan(
        rows,
        found,
        describe_outlooks(chunk, today.sized),
        inactive_stock(chunk.figures, now.demand_with_shops.over(now.settings.excess_days)),
        order_advice(now, columns["excess_on_order"]),
        shortfalls,
        _year_ahead(today, decisions) if looks_ahead else YearAhead(),
        _skus(now) if looks_ahead else pl.DataFrame(),
    )


def _skus(now: Situation) -> pl.DataFrame:
    items = now.items
    columns = {
        "item_id": items.item_id,
        "sku_id": items.sku_id,
        "usual_supplier_id": items.supplier_id,
        "category": items.category,
        "unit_price": items.unit_price,
        "asks_fill_rate": np.isin(now.settings.service_measure, ("fill_rate", "pooled_fill_rate")),
    }
    return as_frame(columns).with_columns(pl.col("category").replace("", None))


def _year_ahead(today: Today, decisions: Decisions) -> YearAhead:
    with _ONE_AT_A_TIME:
        projection = project(today, decisions.order_quantity)
    return YearAhead(describe_projection(today, projection), describe_months(today, projection))


def _columns(today: Today, decisions: Decisions) -> dict[str, Any]:
    now, figures = today.now, today.chunk.figures
    items, suppliers = now.items, now.suppliers
    columns = {name: getattr(items, name) for name in FROM_ITEMS}
    columns |= {name: getattr(figures, name) for name in ("method", "abc_class", "xyz_class")}
    columns |= {"window_end": figures.window_end, "too_late": today.too_late}
    columns |= vars(figures.demand) | vars(figures.lead) | vars(now.levels)
    columns |= vars(now.stock) | vars(decisions) | {"supplier_id": items.bought_from}
    del columns["expiring"]
    columns |= describe_expiring(now, today.expiring)
    columns["linked_position"] = tidy(columns["linked_on_hand"] + columns.pop("linked_on_order"))
    columns["downstream_position"] = now.downstream_position
    columns["covered_by_kits"] = np.zeros(len(items)) + now.covered_by_kits
    columns["passing_lack"] = np.zeros(len(items)) + now.passing_lack
    columns["most_for_source"] = np.where(items.is_shop, now.most_for_source, np.nan)
    columns["most_that_sells"] = now.most_that_sells
    columns["sent_otherwise"] = now.sent.other_codes
    moves = ~items.passes_on | _is_sent(now)
    columns["from_location_id"] = np.where(moves, items.from_location_id, 0)
    columns["order_on"] = suppliers.next_order_day(items.bought_from, now.as_of)
    columns["order_gap_days"] = suppliers.longest_gap(items.bought_from)
    return columns | today.sized.columns


def _is_sent(now: Situation) -> Flags:
    """A kit or an old SKU is then in the plan, even if it is inactive."""
    return now.sent.own_code > 0


def _rows(today: Today, columns: Mapping[str, Any]) -> pl.DataFrame:
    now, items = today.now, today.now.items
    days = protection_days(now.lead, now.settings)
    sources = describe_links(items, now.network.demand, today.sized.coming, days)
    return (
        with_nulls(columns)
        .with_columns(pl.when(pl.col("on_hand").is_not_null()).then("below_reorder_point"))
        .with_columns(item=np.arange(len(items)), settings=today.chunk.origins.record)
        .join(joining.describe(items), "item_id", "left", maintain_order="left")
        .join(sources, "item_id", "left", maintain_order="left")
        .filter(items.planned | _is_sent(now))
    )


def _with_warnings(
    rows: pl.DataFrame, items: Items, problems: Problems, chosen: top_ups.TopUps
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows with each item's warnings in them, and those as rows of their own."""
    found = problems.frame()
    keeps_stock = pl.Series(~items.passes_on).gather(found["item"])
    found = found.filter(found["problem"].is_in(ABOUT_RECORDS) | keeps_stock)
    found = found.join(rows.select("item", "item_id"), "item", maintain_order="left").drop("item")
    found = pl.concat([found, chosen.problems.join(rows, "item_id", "semi")], how="diagonal")
    warnings = found.group_by("item_id").agg(warnings=pl.col("detail").str.join("; "))
    rows = rows.drop("item").join(warnings, "item_id", "left", maintain_order="left")
    return rows, found.sort("item_id", "problem")


def with_nulls(columns: Mapping[str, Any]) -> pl.DataFrame:
    """Turn each kind of column's stand-in for a missing value into a null."""
    return as_frame(columns).with_columns(
        cs.by_name(DATES, require_all=False).replace(NEVER, None).cast(pl.Date),
        cs.by_name(NULL_IF_BLANK, require_all=False).replace("", None),
        cs.by_name(NULL_IF_NIL, require_all=False).replace(0, None),
        pl.when(pl.col("alerts") != "").then(pl.col("alerts").str.strip_chars().str.split(" ")),
    )
