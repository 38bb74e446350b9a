"""From what was planned and what happened to the sums of each month and group.

The view `scorecard` takes the ratios. A sum to which no item adds a known figure is null.
"""

import polars as pl
from polars import col, when

from planner.planning.formulas import DAYS_IN_A_YEAR

GROUPINGS = {"all": None, "class": "abc_class", "category": "category", "supplier": "supplier"}
KEY = ("month", "grouped_by", "key")
ITEM = ("month", "item_id")


def month_sums(
    planned: pl.DataFrame, outcomes: pl.DataFrame, advice: pl.DataFrame, stock: pl.DataFrame
) -> pl.DataFrame:
    """Rows of scorecard_months, from those of scorecard_items and scorecard_stock."""
    items = (
        planned.sort("item_id", "month")
        .with_columns(_price())
        .join(outcomes, ITEM, "left")
        .join(advice, ITEM, "left")
        .with_columns(unit_cost=pl.coalesce("unit_cost", "cost_of_parts"))
    )
    figures = _sales() | _service() | _forecasts() | _advice()
    items = items.lazy().select("month", *filter(None, GROUPINGS.values()), **figures).collect()
    sums = _grouped(items, list(figures))
    return sums.join(_mean_stock(stock), KEY, "full", coalesce=True, nulls_equal=True).select(
        pl.exclude("key", "name", "name_right"), name=pl.coalesce("name", "name_right")
    )


def _price() -> pl.Expr:
    """One that was loaded in a later month stands in. A cost cannot: the stock was without it."""
    whose = when(col("unit_price").is_not_null()).then("item_id").backward_fill()
    return when(whose == col("item_id")).then(col("unit_price").backward_fill())


def _daily(forecast: pl.Expr) -> pl.Expr:
    return forecast / ((col("month").dt.month_end() - col("forecast_on")).dt.total_days() + 1)


def _sells() -> pl.Expr:
    return col("expects_sales") | (col("sold_units") > 0)


def _sales() -> dict[str, pl.Expr]:
    covered = col("covered_days") > 0
    sold = when(covered).then("sold_units")
    cost = sold * col("unit_cost")
    yearly = cost * DAYS_IN_A_YEAR / col("covered_days")
    return {
        "items": col("item_id").is_not_null(),
        "items_without_cost": col("unit_cost").is_null() & (_sells() | col("has_stock")),
        "items_without_price": col("unit_price").is_null() & _sells(),
        "items_without_sales": col("expects_sales") & ~covered,
        "sold_units": sold,
        "cost_of_sales": cost,
        "yearly_cost_of_sales": when(col("has_stock").is_not_null() | col("passes_on")).then(
            yearly
        ),
    }


def _service() -> dict[str, pl.Expr]:
    """A stockout day loses what was forecast for a day, or else what the other days sold."""
    watched = _sells() & (col("watched_days") > 0)
    forecast = _daily(pl.coalesce("own_forecast", "planner_forecast"))
    in_stock = col("watched_days") - col("stockout_days")
    usual = when(in_stock > 0).then((col("served_units") - col("sold_while_out")) / in_stock)
    daily = when(forecast > 0).then(forecast).otherwise(usual.fill_null(0))
    lost = when(watched).then((daily * col("stockout_days") - col("sold_while_out")).clip(0))
    served, level = when(watched).then("served_units"), col("service_level")
    by_cycle = watched & level.is_not_null() & ~col("by_fill_rate")
    by_fill = watched & level.is_not_null() & col("by_fill_rate")
    return {
        "items_not_watched": _sells() & (col("covered_days") > 0) & ~watched,
        "watched_days": when(watched).then("watched_days"),
        "stockout_days": when(watched).then("stockout_days"),
        "served_units": served,
        "lost_units": lost,
        "lost_sales": lost * col("unit_price"),
        "lost_units_without_price": when(col("unit_price").is_null()).then(lost),
        "cycle_items": when(_sells() & ~col("by_fill_rate")).then(level.is_not_null()),
        "cycle_levels": when(_sells() & ~col("by_fill_rate")).then(level),
        "deliveries": when(by_cycle).then("deliveries"),
        "deliveries_asked": when(by_cycle).then(col("deliveries") * level),
        "deliveries_in_time": when(by_cycle).then(col("deliveries") - col("late_deliveries")),
        "fill_demand": when(by_fill).then(served + lost),
        "fill_asked": when(by_fill).then((served + lost) * level),
        "fill_served": when(by_fill).then(served),
    }


def _forecasts() -> dict[str, pl.Expr]:
    """The planner's forecast is scored twice: on all items, and on those with an own forecast."""
    days = col("compared_days")
    sums: dict[str, pl.Expr] = {}
    for name, forecast, among in (
        ("planner", "planner_forecast", "planner_forecast"),
        ("own", "own_forecast", "own_forecast"),
        ("rival", "planner_forecast", "own_forecast"),
    ):
        scored = col(among).is_not_null() & (days > 0)
        miss = when(scored).then(_daily(col(forecast)) * days - col("compared_units"))
        sums |= {f"{name}_misses": miss.abs(), f"{name}_surplus": miss}
        if forecast == among:
            sums[f"{name}_sold"] = when(scored).then("compared_units")
            sums[f"{name}_items"] = scored
    return sums


def _advice() -> dict[str, pl.Expr]:
    return {
        "advised_lines": col("advised_lines").fill_null(0),
        "ordered_lines": when("orders_known").then(col("ordered_lines").fill_null(0)),
        "advised_value": col("advised_units") * col("unit_cost"),
        "ordered_value": when("orders_known").then(col("ordered_units") * col("unit_cost")),
    }


def _mean_stock(stock: pl.DataFrame) -> pl.DataFrame:
    """Over the month's run dates on which any stock had a value, so that the groups add up."""
    valued = when(col("stock_value").is_not_null()).then("as_of")
    stock = stock.with_columns(month=col("as_of").dt.month_start()).with_columns(
        col("stock_value", "excess_value") / valued.drop_nulls().n_unique().over("month")
    )
    stock = stock.with_columns(when(col("stock_value").is_not_null()).then("excess_value"))
    return _summed(stock, ["stock_value", "excess_value"])


def _grouped(items: pl.DataFrame, figures: list[str]) -> pl.DataFrame:
    """Items that share all their groups are added up first, so each is looked at only once."""
    cells = items.group_by("month", *filter(None, GROUPINGS.values())).agg(
        map(sum_or_null, figures)
    )
    parts = []
    for grouping, column in GROUPINGS.items():
        name = col(column) if column else pl.lit(None, pl.String)
        parts.append(_summed(cells.with_columns(grouped_by=pl.lit(grouping), name=name), figures))
    return pl.concat(parts)


def _summed(rows: pl.DataFrame, figures: list[str]) -> pl.DataFrame:
    """Names that differ only in case are one group, as they are for policies."""
    groups = rows.group_by("month", "grouped_by", key=col("name").str.to_lowercase())
    return groups.agg(col("name").min(), *map(sum_or_null, figures))


def sum_or_null(figure: str) -> pl.Expr:
    return when(col(figure).count() > 0).then(col(figure).sum())
