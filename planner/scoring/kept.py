"""What is kept of the plans of a month, until that month is final."""

from dataclasses import dataclass
from datetime import date

import polars as pl
from polars import coalesce, col, when

from planner.planning.actions.registry import ON_BUY_LIST
from planner.planning.ahead.rows import FORECASTS
from planner.planning.plan import Plan
from planner.planning.settings.methods import methods_using
from planner.scoring.sums import GROUPINGS, sum_or_null

OF_A_FORECAST = ("planner_forecast", "own_forecast", "expects_sales")
OF_A_LEVEL = ("service_level", "by_fill_rate")
OF_THE_LATEST_PLAN = ("passes_on", "unit_cost", "unit_price", "category", "supplier")


@dataclass(frozen=True)
class EarlierList:
    """The buy list that a run is about to replace."""

    made_on: date
    lines: pl.DataFrame  # item_id and quantity
    ordered: pl.DataFrame  # the item_id of all that has been bought since


def said_by(plan: Plan) -> pl.DataFrame:
    """A row for each item that a chunk has planned, or that is inactive and has stock."""
    of_both = ("item_id", "supplier_id", "role", "on_hand", "excess_value")
    planned = plan.rows.select(
        *of_both,
        *("abc_class", "joined_item_ids"),
        to_buy=when(col("action").is_in(ON_BUY_LIST)).then("order_quantity"),
        unit_cost=coalesce("entry_cost", "unit_cost"),
        service_level=when(col("method").is_in(methods_using("service_level"))).then(
            "service_level"
        ),
        is_calibrated=col("method") == "calibrated",
        has_history=col("demand_days") > 0,
        is_wanted=(col("avg_daily_demand") > 0) | (col("order_up_to") > 0),
    )
    inactive = plan.inactive.select(*of_both, "unit_cost").join(planned, "item_id", "anti")
    forecasts = plan.ahead.projections.select(FORECASTS.names())
    rows = pl.concat([planned, inactive], how="diagonal_relaxed")
    rows = rows.join(plan.skus, "item_id").join(forecasts, "item_id", "left")

    expects_some, own = col("planner_forecast") > 0, col("own_forecast")
    of_its_hub = col("supplier_id").min().over("sku_id")
    return rows.select(
        "item_id",
        # With nothing to go by, a forecast of nothing is none.
        when(col("has_history") | expects_some | own.is_not_null()).then("planner_forecast"),
        *("own_forecast", "service_level", "unit_cost", "unit_price", "abc_class", "category"),
        *("on_hand", "excess_value", "to_buy", "joined_item_ids"),
        by_fill_rate=(col("is_calibrated") & col("asks_fill_rate")).fill_null(False),
        expects_sales=((own > 0) | col("is_wanted") & expects_some).fill_null(False),
        passes_on=col("role").is_not_null(),
        has_stock=col("on_hand") > 0,
        supplier_id=coalesce("supplier_id", of_its_hub, "usual_supplier_id"),
    )


def with_a_new_plan(
    kept: pl.DataFrame, said: pl.DataFrame, as_of: date, *, refresh: bool
) -> pl.DataFrame:
    """The month's rows of scorecard_items. The plan takes the place of any other of its date.

    It adds the items that the month lacks. With `refresh` it also brings the others' costs and
    groups up to date, and gives a forecast to those that had none.
    """
    kept = kept.filter(col("forecast_on") != as_of)
    new = said.with_columns(month=as_of.replace(day=1), forecast_on=as_of).select(kept.columns)
    added = new.join(kept, "item_id", "anti")
    if not refresh:
        return pl.concat([kept, added])

    def first_plan_with(figure: str, names: tuple[str, ...]) -> list[pl.Expr]:
        had_none = col(figure).is_null()
        return [when(had_none).then(f"{name}_new").otherwise(name).alias(name) for name in names]

    gets_forecast = col("planner_forecast").is_null() & col("planner_forecast_new").is_not_null()
    refreshed = kept.join(new, "item_id", suffix="_new").with_columns(
        *first_plan_with("planner_forecast", OF_A_FORECAST),
        *first_plan_with("service_level", OF_A_LEVEL),
        *(col(f"{name}_new").alias(name) for name in OF_THE_LATEST_PLAN),
        forecast_on=when(gets_forecast).then(as_of).otherwise("forecast_on"),
        has_stock=pl.max_horizontal("has_stock", "has_stock_new"),
        abc_class=coalesce("abc_class_new", "abc_class"),
    )
    return pl.concat([kept.join(new, "item_id", "anti"), refreshed.select(kept.columns), added])


def list_lines(said: pl.DataFrame, earlier: EarlierList | None) -> pl.DataFrame:
    """The plan's buy list. An earlier line stays if it was ordered, which is why this lacks it."""
    lines = said.select("item_id", quantity="to_buy").filter(col("quantity") > 0)
    if not earlier:
        return lines
    guests = said.select("item_id", guest="joined_item_ids").drop_nulls().explode("guest")
    hosts = guests.join(earlier.ordered, left_on="guest", right_on="item_id", how="semi")
    ordered = pl.concat([earlier.ordered, hosts.select("item_id")])
    staying = earlier.lines.join(ordered, "item_id", "semi")
    return pl.concat([staying, lines.join(staying, "item_id", "anti")]).sort("item_id")


def changes(before: pl.DataFrame, after: pl.DataFrame) -> tuple[pl.Series, pl.DataFrame]:
    """The items whose rows are to go, and the rows to add. Few differ from night to night."""
    both = before.join(after, "item_id", suffix="_after")
    alike = (col(name).eq_missing(col(f"{name}_after")) for name in before.drop("item_id").columns)
    unchanged = both.filter(alike).select("item_id")
    gone, added = (rows.join(unchanged, "item_id", "anti") for rows in (before, after))
    return gone["item_id"], added.sort("item_id")


def stock_by_group(said: pl.DataFrame, kept: pl.DataFrame, as_of: date) -> pl.DataFrame:
    """Rows of scorecard_stock: what the plan's stock is worth, as on the page Today."""
    held = said.select(
        "item_id", "excess_value", stock_value=col("on_hand").clip(0) * col("unit_cost")
    )
    held = held.join(kept, "item_id", maintain_order="left")
    sums = (
        held.group_by(name=col(column) if column else pl.repeat(None, pl.len(), dtype=pl.String))
        .agg(sum_or_null("stock_value"), col("excess_value").sum())
        .with_columns(as_of=as_of, grouped_by=pl.lit(grouping))
        for grouping, column in GROUPINGS.items()
    )
    return pl.concat(sums)
