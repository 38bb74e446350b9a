"""What is stored of a path that is not flat: its weeks, and what made it so."""

from math import ceil

import numpy as np
import polars as pl

from planner.planning.arrays import Flags, Floats
from planner.planning.forecast.falls import Falls
from planner.planning.forecast.path import FURTHEST_SHAPED, DemandPath
from planner.planning.item_figures import ChunkFigures
from planner.planning.levels.calibrated import needs_forecast
from planner.planning.levels.levels import batch
from planner.planning.problems import dates
from planner.planning.supply.lead_times import protection_days

WEEKS = 26


def describe_outlooks(chunk: ChunkFigures, path: DemandPath) -> pl.DataFrame:
    """Rows of plan_outlooks. Each `by_` is in units over the days to cover."""
    figures, outlook = chunk.figures, chunk.outlook
    if outlook.is_flat:
        return pl.DataFrame(schema={"item_id": pl.Int64})
    learns, days = needs_forecast(figures), protection_days(figures.lead, figures.settings)
    width = min(max(ceil(days.max()), 7), FURTHEST_SHAPED)
    weekdays = outlook.cycles(outlook.weekdays, learns, width)
    cycles = outlook.learned(path.rate, learns, width)
    in_events = cycles * outlook.events.factors(len(days), outlook.days(width))
    steps = [
        DemandPath.of(grid * path.rate[:, None], path.rate)
        for grid in (weekdays, cycles, in_events)
    ]
    so_far = np.array([path.rate * days, *(step.over(days) for step in (*steps, path))])
    by_weekdays, by_season, _, by_own_forecast = np.diff(so_far, axis=0).round(6)

    weeks = 7 * path.rate[:, None] + np.diff(path.added[:, : 7 * WEEKS + 1 : 7])
    rows = pl.DataFrame(
        {
            "item": np.arange(len(days)),
            "item_id": figures.items.item_id,
            "weeks": _as_lists(np.maximum(weeks, 0), unless=7 * path.rate),
            "weekdays": _as_lists(weekdays[:, :7], unless=np.ones(len(days))),
            "usual_daily_demand": path.rate,
            "batch": batch(path, days, figures.items.unit_cost, figures.settings),
            "by_weekdays": by_weekdays,
            "by_season": by_season,
            "by_own_forecast": by_own_forecast,
        }
    )
    for more in (_events(chunk, steps[1], days), _falls(outlook.falls, path.rate, learns)):
        rows = rows.join(more, "item", "left", maintain_order="left")
    shaped = path.added.any(axis=1) | rows["events"].is_not_null().to_numpy()
    return rows.filter(shaped & figures.items.planned).drop("item")


def _falls(falls: Falls, rate: Floats, learns: Flags) -> pl.DataFrame:
    """Those that hold an item's rate down."""
    falls = falls[learns[falls.item] & (falls.ceilings[:, 0] < rate[falls.item])]
    columns = {"item": falls.item, "falls_on": dates(falls.day), "falls_to": falls.ceilings[:, 0]}
    return pl.DataFrame(columns)


def _events(chunk: ChunkFigures, without: DemandPath, days: Floats) -> pl.DataFrame:
    """As JSON, those that an order of today must allow for, each with what it adds on its own."""
    spans, as_of = chunk.outlook.events, chunk.outlook.as_of
    reach = days + chunk.figures.settings.order_cover_days
    spans = spans[spans.first_day - as_of < np.maximum(reach, 1)[spans.item]]
    start = np.minimum(days[spans.item], np.maximum(spans.first_day - as_of, 0))
    stop = np.minimum(spans.last_day - as_of + 1, days[spans.item])
    usual = without[spans.item].over(stop - start, after=start)
    events = pl.DataFrame(
        {
            "item": spans.item,
            "name": chunk.event_names.gather(spans.event),
            "first_day": spans.first_day,
            "last_day": spans.last_day,
            "factor": spans.factor.round(6),
            "learned": ~spans.given,
            "adds": (usual * (spans.factor - 1)).round(6),
        }
    )
    each = pl.struct(pl.exclude("item")).struct.json_encode()
    listed = events.sort("item", "first_day", maintain_order=True).select("item", events=each)
    return (
        listed.group_by("item")
        .agg("[" + pl.col("events").str.join(",") + "]")
        .rename({"literal": "events"})
    )


def _as_lists(grid: Floats, unless: Floats) -> pl.Series:
    """Null for a row that holds nothing but the given value, since lists are slow to write."""
    lists = pl.Series(grid.round(4) + 0.0).arr.to_list()
    differs = pl.Series(np.abs(grid - unless[:, None]).max(axis=1) > 1e-6)
    return pl.select(pl.when(differs).then(lists)).to_series()
