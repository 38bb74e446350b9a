"""What is stored of a path that is not flat: its weeks, and what made it so."""

from math import ceil

import numpy as np
import polars as pl

from planner.planning.arrays import NEVER, Days, Floats, ratio
from planner.planning.dated import Dated
from planner.planning.event_rows import describe_events
from planner.planning.flows import Flows, Network
from planner.planning.forecast.falls import Falls
from planner.planning.forecast.outlook import Expected
from planner.planning.forecast.path import FURTHEST_SHAPED, DemandPath
from planner.planning.item_figures import ChunkFigures
from planner.planning.levels.all_methods import Sized
from planner.planning.levels.levels import batch
from planner.planning.problems import dates
from planner.planning.supply.lead_times import protection_days

WEEKS = 53


def describe_outlooks(chunk: ChunkFigures, sized: Sized) -> pl.DataFrame:
    """Rows of plan_outlooks. Each `by_` is in units over the days to cover."""
    demand, dated = sized.coming, sized.promises.on_top.everywhere
    figures, outlook, path, rates = chunk.figures, chunk.outlook, demand.path, demand.rates
    if outlook.is_flat and not len(dated):
        return pl.DataFrame(schema={"item_id": pl.Int64})
    days, flows = protection_days(figures.lead, figures.settings), chunk.network.demand
    width = min(max(ceil(days.max()), 7), FURTHEST_SHAPED)
    # Grids of own sales by days, each with one more cause.
    by_weekday = outlook.own_sales(rates, outlook.cycles(outlook.weekdays, rates.learns, width))
    learned = outlook.own_sales(rates, outlook.learned(rates, width))
    grids = by_weekday, learned, outlook.while_on_sale(outlook.in_events(learned))
    steps = [DemandPath.of(grid, demand.usual) for grid in grids]
    usual = flows.added_up(demand.usual)
    summed = (step.passed_on(flows).over(days) for step in steps)
    so_far = np.array([usual * days, *summed, path.over(days)])
    by_weekdays, by_season, _, by_own_forecast = np.diff(so_far, axis=0).round(6)

    rows = pl.DataFrame(
        {
            "item": np.arange(len(days)),
            "item_id": figures.items.item_id,
            "usual_daily_demand": usual,
            "batch": batch(sized.in_batches, days, figures.items.unit_cost, figures.settings),
            "by_weekdays": by_weekdays,
            "by_season": by_season,
            "by_own_forecast": by_own_forecast,
            "last_day": _last_days(outlook.lives.last_day, demand.usual, flows),
        }
    )
    for more in (
        describe_events(chunk, steps[1], days),
        _falls(outlook.falls, demand, chunk.network),
        _dated(dated[dated.day < 7 * WEEKS]),
    ):
        rows = rows.join(more, "item", "left", maintain_order="left")

    whole = path.plus(dated)
    shaped = whole.is_shaped | (usual != path.rate) | rows["events"].is_not_null().to_numpy()
    kept = np.flatnonzero(shaped & figures.items.planned)
    weeks = 7 * path.rate[kept, None] + np.diff(whole[kept].added_by(7 * np.arange(WEEKS + 1)))
    weekdays = ratio(flows.added_up(by_weekday[:, :7])[kept], usual[kept, None], 1)
    return (
        rows[kept]
        .drop("item")
        .with_columns(
            weeks=_as_lists(np.maximum(weeks, 0), unless=7 * usual[kept]),
            weekdays=_as_lists(weekdays, unless=np.ones(len(kept))),
        )
    )


def _last_days(last_day: Days, usual: Floats, flows: Flows) -> pl.Series:
    """After which an item has no forecast, since all that it comes from has ended."""
    own = np.where((usual > 0) | (last_day < NEVER), last_day, 0)
    latest = own.copy()
    np.maximum.at(latest, flows.target, own[flows.item])
    return pl.Series(latest).replace([0, NEVER], None).cast(pl.Date)


def _dated(dated: Dated) -> pl.DataFrame:
    rows = pl.DataFrame(vars(dated)).group_by("item", maintain_order=True)
    return rows.agg(dated_days="day", dated_quantities=pl.col("quantity").round(4))


def _falls(falls: Falls, demand: Expected, network: Network) -> pl.DataFrame:
    """The first fall that holds each item's demand down, and what all of them leave of it."""
    rates, flows = demand.rates, network.demand
    falls = falls[rates.learns[falls.item] & (falls.ceilings[:, 0] < rates.usual[falls.item])]
    day, left = np.full(len(rates.usual), NEVER), rates.usual.copy()
    day[falls.item], left[falls.item] = falls.day, falls.ceilings[:, 0]
    day = np.where(demand.usual > 0, day[network.sales_row], NEVER)
    np.minimum.at(day, flows.target, day[flows.item])
    item, left = np.flatnonzero(day < NEVER), flows.added_up(network.own_part(left))
    return pl.DataFrame({"item": item, "falls_on": dates(day[item]), "falls_to": left[item]})


def _as_lists(grid: Floats, unless: Floats) -> pl.Series:
    """Null for a row that holds nothing but the given value, since lists are slow to write."""
    lists = pl.Series(grid.round(4) + 0.0).arr.to_list()
    differs = pl.Series(np.abs(grid - unless[:, None]).max(axis=1) > 1e-6)
    return pl.select(pl.when(differs).then(lists)).to_series()
