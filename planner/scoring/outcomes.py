"""What happened to each item in each month that is still being scored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from planner.planning.arrays import NEVER, Columns, Days, Flags, Floats, Ints, totals
from planner.planning.history.feeds import Feeds
from planner.planning.inputs import Inputs, ItemDays, Items
from planner.planning.network.joining import hosts_of
from planner.planning.periods import DAY
from planner.planning.supply.stock import STALE_DAYS
from planner.scoring.shelves import Shelves, shelves_of

LONGEST_CYCLE = 31  # days before a delivery in which a stockout makes it late
DEEPEST_KIT = 20


@dataclass(frozen=True)
class CatalogueDays(Columns):
    """Days of any items of the catalogue."""

    item_id: Ints
    day: Days

    def of(self, items: Items) -> ItemDays:
        """Those of a chunk. A location that is joined to another gives its days to that."""
        own = self[np.isin(self.item_id, items.item_id)]
        return ItemDays(hosts_of(items)[items.row_of(own.item_id)], own.day)

    def earliest(self, items: Items) -> Days:
        own, first = self.of(items), np.full(len(items), NEVER)
        np.minimum.at(first, own.item, own.day)
        return first


@dataclass(frozen=True)
class Month:
    first: int
    last: int
    forecast_on: CatalogueDays  # the first day of each item's forecast
    first_figure: CatalogueDays  # each item's first stock figure that is fresh in the month
    reporting: Ints  # the locations that have stockout rows in it


def outcomes_of(
    inputs: Inputs, feeds: Feeds, months: Sequence[Month], stockouts: CatalogueDays, as_of: int
) -> pl.DataFrame:
    """A row for each item and month. `inputs` are not linked, and `months` are in order."""
    items = inputs.items
    days = np.arange(months[0].first - LONGEST_CYCLE, as_of)
    shelves = shelves_of(inputs, feeds, stockouts.of(items), days)
    late, cost = _late_deliveries(shelves), _with_costs_of_parts(inputs)
    of_items = {"item_id": items.item_id, "host_id": items.planned_as, "cost_of_parts": cost}
    return pl.concat(
        pl.DataFrame(
            of_items | dict(_in_month(items, shelves, late, month)), nan_to_null=True
        ).with_columns(month=pl.lit(month.first).cast(pl.Date))
        for month in months
    )


def _in_month(items: Items, shelves: Shelves, late: Flags, month: Month) -> Mapping[str, Floats]:
    span = slice(month.first - shelves.days[0], month.last + 1 - shelves.days[0])
    days, sold, out = shelves.days[span], shelves.sold[:, span], shelves.out[:, span]

    # Where nothing would have shown a stockout, the lack of one says nothing.
    counted = days >= month.first_figure.earliest(items)[:, None]
    counted &= days <= items.counted_on[:, None] + STALE_DAYS
    watched = counted & shelves.shown_by_stock[:, None] | np.logical_or.accumulate(out, axis=1)
    watched |= np.isin(items.location_id, month.reporting)[:, None]
    watched &= shelves.on_sale[:, span]
    compared = shelves.ordinary[:, span] & (days >= month.forecast_on.earliest(items)[:, None])
    flags = {
        "covered_days": shelves.covered[:, span],
        "watched_days": watched,
        "stockout_days": out,
        "compared_days": compared,
        "deliveries": shelves.delivered[:, span] & watched,
        "late_deliveries": late[:, span] & watched,
    }
    return {name: grid.sum(axis=1, dtype=np.float64) for name, grid in flags.items()} | {
        "sold_units": sold.sum(axis=1),
        "served_units": sold.sum(axis=1, where=watched),
        "compared_units": sold.sum(axis=1, where=compared),
        "sold_while_out": sold.sum(axis=1, where=out) * (items.period == DAY),
    }


def _late_deliveries(shelves: Shelves) -> Flags:
    """Those with a stockout on their own day, or since the delivery before them."""
    column, long_ago = np.arange(len(shelves.days), dtype=np.int32), -LONGEST_CYCLE - 1
    rows = np.flatnonzero(shelves.out.any(axis=1) & shelves.delivered.any(axis=1))
    last_out, last_delivery = (
        np.maximum.accumulate(np.where(grid[rows], column, long_ago), axis=1)
        for grid in (shelves.out, shelves.delivered)
    )
    since = np.maximum(last_delivery[:, :-1], column[1:] - LONGEST_CYCLE - 1)
    late = np.zeros_like(shelves.out)
    late[rows, 1:] = shelves.delivered[rows, 1:] & (last_out[:, 1:] > since)
    return late


def _with_costs_of_parts(inputs: Inputs) -> Floats:
    """What a kit's parts or a replaced SKU's successor cost. NaN for other items."""
    items, links = inputs.items, inputs.links
    target, cost = items.row_of(links.target_id), np.full(len(items), np.nan)
    for _ in range(DEEPEST_KIT if len(links) else 0):
        each = np.where(np.isnan(items.unit_cost), cost, items.unit_cost)[target]
        cost[links.item] = totals(links.item, links.quantity * each, len(items))[links.item]
    return cost
