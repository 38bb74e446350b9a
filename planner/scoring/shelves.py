"""Each item's own sales day by day, and the days on which it had nothing to sell."""

from dataclasses import dataclass, replace

import numpy as np

from planner.planning.arrays import NEVER, Days, Flags, Floats, Ints
from planner.planning.history.back_orders import takes_back_orders
from planner.planning.history.daily import cohorts
from planner.planning.history.feeds import (
    LATE_DAYS,
    Feeds,
    feed_starts,
    history_starts,
    window_ends,
)
from planner.planning.inputs import Inputs, ItemDays, Items
from planner.planning.periods import DAY, PERIOD_NAMES


@dataclass(frozen=True)
class Shelves:
    """Grids of items by days."""

    days: Days
    covered: Flags  # by the sales feed
    on_sale: Flags  # covered, and from the start of the item's history to its last day of sale
    sold: Floats  # a total is spread over its period
    out: Flags
    ordinary: Flags  # covered, with no stockout or exclusion in its period
    delivered: Flags
    shown_by_stock: Flags  # for each item: whether an empty stock figure is a stockout


def shelves_of(inputs: Inputs, feeds: Feeds, reported: ItemDays, days: Days) -> Shelves:
    """`inputs` are not linked, so that each sale is there once. The last day is before the run's.

    `reported` are the stockouts, which `inputs.left_out` has mixed with the exclusions.
    """
    items, figures, shape = inputs.items, inputs.empty_figures, (len(inputs.items), len(days))
    start, end = history_starts(inputs, feeds), window_ends(items, feeds, days[-1] + 1)
    covered = days >= feed_starts(items, feeds)[:, None]
    covered &= days <= _known_until(items, feeds, end)[:, None]

    def marked(item: Ints, day: Days) -> Flags:
        grid, within = np.zeros(shape, dtype=bool), (day >= days[0]) & (day <= days[-1])
        grid[item[within], day[within] - days[0]] = True
        return grid

    # A kit or a replaced SKU sells from the shelves of others.
    shown_by_stock = ~takes_back_orders(inputs)
    shown_by_stock[inputs.links.item] = False
    figures = figures[shown_by_stock[figures.item]]
    delivered = marked(inputs.orders.item, inputs.orders.receipt_date)
    # A total does not say on which days it sold, so there the figure of the day is believed.
    of_totals = figures[items.period[figures.item] != DAY]
    out = marked(of_totals.item, of_totals.day) & ~delivered | marked(reported.item, reported.day)

    sold, spoilt = np.zeros(shape), marked(inputs.left_out.item, inputs.left_out.day)
    by_stock_alone = replace(inputs, left_out=inputs.left_out[:0], empty_figures=figures)
    for cohort in cohorts(by_stock_alone, start, end, dict.fromkeys(PERIOD_NAMES, len(days))):
        rows, calendar, history = cohort.rows, cohort.calendar, cohort.history
        # The days that both have, as columns of the cohort's and as cells of the whole grid.
        wanted = slice(*np.searchsorted(calendar.days, [days[0], days[-1] + 1]))
        cells = rows, slice(*np.searchsorted(days, calendar.edges[[0, -1]]))
        empty = ~history.usable & (calendar.edges[:-1] >= start[rows, None])
        sold[cells] = calendar.by_day(history.quantity / calendar.lengths)[:, wanted]
        out[cells] |= calendar.by_day(empty)[:, wanted]
        if calendar.period != DAY:
            touched = np.zeros((len(rows), len(calendar.days)), dtype=bool)
            touched[:, wanted] = spoilt[cells] | out[cells]
            spoilt[cells] = calendar.by_day(calendar.mean_by_period(touched) > 0)[:, wanted]

    on_sale = covered & (days >= start[:, None]) & (days <= items.active_until[:, None])
    ordinary = covered & ~spoilt & ~out
    return Shelves(days, covered, on_sale, sold, out & on_sale, ordinary, delivered, shown_by_stock)


def _known_until(items: Items, feeds: Feeds, end: Days) -> Days:
    """Monthly totals may come weeks after the daily sales. Until then they are not zero."""
    for period, feed in feeds.periods.items():
        lags = (
            (items.period == period) & (items.last_demand < NEVER) & (end - feed.last > LATE_DAYS)
        )
        end = np.where(lags, feed.last, end)
    return end
