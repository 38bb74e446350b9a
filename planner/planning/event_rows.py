"""The events that an order of today must allow for, as they are stored with an item's outlook."""

import numpy as np
import polars as pl

from planner.planning.arrays import Floats, ratio
from planner.planning.flows import Flows
from planner.planning.forecast.path import DemandPath
from planner.planning.item_figures import ChunkFigures

MOST_LISTED = 20


def describe_events(chunk: ChunkFigures, without: DemandPath, days: Floats) -> pl.DataFrame:
    """As JSON, each item's first events, with what each adds on its own.

    `without` is the path of own sales before any event. An event's `share` is the part of the
    item's usual demand that it is about.
    """
    if not len(chunk.outlook.events.spans):
        return pl.DataFrame(schema={"item": pl.Int64, "events": pl.String})
    flows, as_of = chunk.network.demand, chunk.outlook.as_of
    reach = as_of + np.maximum(days + chunk.figures.settings.order_cover_days, 1)
    rows = np.arange(len(days))
    sellers = pl.DataFrame(vars(Flows.joined([Flows.one_to_one(rows, rows), flows])))
    found = _of_own_sales(chunk, reach.max()).join(sellers, "item", maintain_order="left_right")
    found = found.filter(found["first_day"].to_numpy() < reach[found["target"].to_numpy()])
    item, target, weight, first, last, factor = (
        found[name].to_numpy()
        for name in ("item", "target", "weight", "first_day", "last_day", "factor")
    )
    start = np.minimum(days[target], np.maximum(first - as_of, 0))
    stop = np.minimum(last - as_of + 1, days[target])
    whole = flows.added_up(without.rate)[target]
    found = found.with_columns(
        adds=weight * without.over(stop - start, after=start, rows=item) * (factor - 1),
        share=ratio(weight * without.rate[item], whole, 1),
    )
    events = (
        found.filter(pl.col("share") > 0)
        .group_by(
            "target", "name", "first_day", "last_day", "learned", "given", maintain_order=True
        )
        .agg(
            pl.sum("adds").round(6),
            pl.sum("share").round(6).clip(0, 1),
            factor=(pl.col("factor").dot("share") / pl.sum("share")).round(6),
        )
        .sort("target", "first_day", "name", "last_day", "factor")
        .filter(pl.int_range(pl.len()).over("target") < MOST_LISTED)
    )
    each = pl.struct(pl.exclude("target", "given")).struct.json_encode()
    listed = (
        events.select(item="target", events=each)
        .group_by("item")
        .agg(pl.col("events").str.join(","))
    )
    return listed.with_columns(events="[" + pl.col("events") + "]")


def _of_own_sales(chunk: ChunkFigures, until: float) -> pl.DataFrame:
    """A replaced SKU has the events of its successors too."""
    schedule, successors = chunk.outlook.events.schedule, chunk.network.successors
    schedule = schedule.only(schedule.spans.first_day < until).only_the_first(MOST_LISTED)
    spans = schedule.of_items(np.arange(len(chunk.figures)))
    own = pl.DataFrame(
        {
            "item": spans.owner,
            "name": chunk.event_names.gather(spans.event),
            "first_day": spans.first_day,
            "last_day": spans.last_day,
            "learned": ~spans.given,
            "given": np.where(spans.given, spans.factor, -1),
            "factor": spans.factor,
        }
    )
    earlier = pl.DataFrame({"old": successors.item, "item": successors.target})
    inherited = (
        own.join(earlier, "item", maintain_order="left").with_columns(item="old").drop("old")
    )
    return pl.concat([own, inherited]).unique(pl.exclude("factor"), maintain_order=True)
