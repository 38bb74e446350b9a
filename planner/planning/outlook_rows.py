"""What is stored of a path that is not flat: its weeks, and what made it so."""

from math import ceil

import numpy as np
import polars as pl

from planner.planning.arrays import NEVER, Floats, ratio
from planner.planning.event_rows import describe_events
from planner.planning.flows import Network
from planner.planning.forecast.falls import Falls
from planner.planning.forecast.outlook import Expected
from planner.planning.forecast.path import FURTHEST_SHAPED, DemandPath
from planner.planning.item_figures import ChunkFigures
from planner.planning.levels.levels import batch
from planner.planning.problems import dates
from planner.planning.supply.lead_times import protection_days

WEEKS = 26


def describe_outlooks(chunk: ChunkFigures, demand: Expected) -> pl.DataFrame:
    """Rows of plan_outlooks. Each `by_` is in units over the days to cover."""
    figures, outlook, path, rates = chunk.figures, chunk.outlook, demand.path, demand.rates
    if outlook.is_flat:
        return pl.DataFrame(schema={"item_id": pl.Int64})
    days, flows = protection_days(figures.lead, figures.settings), chunk.network.demand
    width = min(max(ceil(days.max()), 7), FURTHEST_SHAPED)
    # Grids of own sales by days, each with one more cause.
    by_weekday = outlook.own_sales(rates, outlook.cycles(outlook.weekdays, rates.learns, width))
    learned = outlook.own_sales(rates, outlook.learned(rates, width))
    grids = by_weekday, learned, outlook.in_events(learned)
    steps = [DemandPath.of(grid, demand.own.rate) for grid in grids]
    summed = (step.passed_on(flows).over(days) for step in steps)
    so_far = np.array([path.rate * days, *summed, path.over(days)])
    by_weekdays, by_season, _, by_own_forecast = np.diff(so_far, axis=0).round(6)

    weekdays = ratio(flows.added_up(by_weekday[:, :7]), path.rate[:, None], 1)
    weeks = 7 * path.rate[:, None] + np.diff(path.added[:, : 7 * WEEKS + 1 : 7])
    rows = pl.DataFrame(
        {
            "item": np.arange(len(days)),
            "item_id": figures.items.item_id,
            "weeks": _as_lists(np.maximum(weeks, 0), unless=7 * path.rate),
            "weekdays": _as_lists(weekdays, unless=np.ones(len(days))),
            "usual_daily_demand": path.rate,
            "batch": batch(path, days, figures.items.unit_cost, figures.settings),
            "by_weekdays": by_weekdays,
            "by_season": by_season,
            "by_own_forecast": by_own_forecast,
        }
    )
    for more in (
        describe_events(chunk, steps[1], days),
        _falls(outlook.falls, demand, chunk.network),
    ):
        rows = rows.join(more, "item", "left", maintain_order="left")
    shaped = path.added.any(axis=1) | rows["events"].is_not_null().to_numpy()
    return rows.filter(shaped & figures.items.planned).drop("item")


def _falls(falls: Falls, demand: Expected, network: Network) -> pl.DataFrame:
    """The first fall that holds each item's demand down, and what all of them leave of it."""
    rates, flows = demand.rates, network.demand
    falls = falls[rates.learns[falls.item] & (falls.ceilings[:, 0] < rates.usual[falls.item])]
    day, left = np.full(len(rates.usual), NEVER), rates.usual.copy()
    day[falls.item], left[falls.item] = falls.day, falls.ceilings[:, 0]
    day = np.where(demand.own.rate > 0, day[network.sales_row], NEVER)
    np.minimum.at(day, flows.target, day[flows.item])
    item, left = np.flatnonzero(day < NEVER), flows.added_up(network.own_part(left))
    return pl.DataFrame({"item": item, "falls_on": dates(day[item]), "falls_to": left[item]})


def _as_lists(grid: Floats, unless: Floats) -> pl.Series:
    """Null for a row that holds nothing but the given value, since lists are slow to write."""
    lists = pl.Series(grid.round(4) + 0.0).arr.to_list()
    differs = pl.Series(np.abs(grid - unless[:, None]).max(axis=1) > 1e-6)
    return pl.select(pl.when(differs).then(lists)).to_series()
