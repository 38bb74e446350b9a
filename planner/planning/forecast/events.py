"""The user's events: which items and days they touch, and what a blank factor has come to."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from planner.planning.arrays import Columns, Days, Flags, Floats, Ints, item_days, ratio, totals
from planner.planning.forecast.buckets import Buckets, in_ticks
from planner.planning.history.daily import Cohort
from planner.planning.inputs import Inputs
from planner.planning.network.told_demand import in_scope
from planner.planning.periods import DAY, MONTH, WEEK, each_day

NEARBY = {DAY: 4, WEEK: 6, MONTH: 2}  # buckets: the deviation of the weights of usual sales
LEAST_NEARBY = 0.05  # of that weight must lie on periods without events
DOUBT = 30  # sales that count as unchanged, against what was seen


@dataclass(frozen=True)
class Spans(Columns):
    """One row for each event and each item in its scope."""

    item: Ints
    event: Ints  # a row of Inputs.events
    name: Ints  # its place among the names that are learned, or -1
    first_day: Days
    last_day: Days
    factor: Floats  # NaN until it is learned
    given: Flags
    share: Floats  # of the item's demand that the event is about, which `factor` allows for

    def cells(self, days: Days) -> tuple[Ints, Ints]:
        """For each span's part of these consecutive days: the span, and its cell in a flat grid."""
        span, day = each_day(
            np.maximum(self.first_day, days[0]), np.minimum(self.last_day, days[-1])
        )
        return span, (self.item * len(days) - days[0])[span] + day

    def factors(self, items: int, days: Days) -> Floats:
        """A grid of items by days. Events that overlap multiply."""
        span, cell = self.cells(days)
        grid = np.ones(items * len(days))
        np.multiply.at(grid, cell, self.factor[span])
        return grid.reshape(items, len(days))

    def touch(self, items: int, days: Days) -> Flags:
        grid = np.zeros(items * len(days), dtype=bool)
        grid[self.cells(days)[1]] = True
        return grid.reshape(items, len(days))


def spans_of(inputs: Inputs, learned: tuple[str, ...]) -> Spans:
    if inputs.events.is_empty():
        none = np.zeros(0, np.int64)
        return Spans(none, none, none, none, none, np.zeros(0), none > 0, np.zeros(0))
    events = inputs.events.with_columns(
        name=pl.col("key").replace_strict(learned, range(len(learned)), default=-1)
    )
    item, event = in_scope(inputs.items, events).to_numpy().T
    share = events["share"].to_numpy()[event]
    own = np.isnan(share) != inputs.items.inherits[item]
    item, event, share = item[own], event[own], np.nan_to_num(share[own], nan=1)
    name, first, last = events.select("name", "start_date", "end_date").to_numpy()[event].T
    factor = _diluted(events["factor"].to_numpy()[event], share)
    return _each_day_once(Spans(item, event, name, first, last, factor, ~np.isnan(factor), share))


def _diluted(factor: Floats, share: Floats) -> Floats:
    return np.where(share < 1, 1 + share * (factor - 1), factor)


def _each_day_once(spans: Spans) -> Spans:
    """A learned event that is listed twice for an item, say also by its category, is one event.

    The spans are in order of item, name and first day.
    """
    blank = np.flatnonzero(~spans.given & (spans.share == 1))
    own = spans[blank]
    run = np.cumsum((np.diff(own.item, prepend=-1) != 0) | (np.diff(own.name, prepend=-1) != 0))
    reached = np.maximum.accumulate(item_days(run, own.last_day))
    overlap = np.roll(reached, 1)[1:] - item_days(run, own.first_day)[1:] + 1
    first_day = spans.first_day.copy()
    first_day[blank[1:]] += np.maximum(overlap, 0)
    return replace(spans, first_day=first_day)[first_day <= spans.last_day]


def evidence(cohort: Cohort, spans: Spans, buckets: Buckets, exposure: Floats) -> Floats:
    """For each span: what it sold, and what would have been usual. Both are weighted.

    `exposure` is that of the usable periods, without events. Days of two learned events teach
    neither, and a period that an event only partly covers teaches it less.
    """
    from scipy.ndimage import gaussian_filter1d  # slow to load, and few runs need it

    calendar, quantity, items = cohort.calendar, cohort.history.quantity, len(cohort.rows)
    learned, days = spans.name >= 0, calendar.days
    if not learned.all():
        exposure = exposure * calendar.mean_by_period(spans[~learned].factors(items, days))
    span, cell = spans[learned].cells(days)
    at_once = np.bincount(cell, minlength=items * len(days)).reshape(items, -1)
    share = calendar.mean_by_period(at_once > 0)
    plain = (share == 0) & (exposure > 0)

    def nearby(grid: Floats) -> Floats:
        return np.asarray(gaussian_filter1d(grid, NEARBY[calendar.period], mode="constant"))

    sold, known = (buckets.add_up(grid * plain, calendar) for grid in (quantity, exposure))
    weight, known = buckets.weights(sold, known), nearby(known)
    known *= known >= LEAST_NEARBY * (7 if calendar.period == DAY else 1)
    level = ratio(nearby(sold), known)

    item = spans.item[learned][span]
    column = calendar.column(days)[cell - item * len(days)]
    bucket = buckets.holding(calendar)[column]
    counts = (bucket >= 0) & (bucket < buckets.past) & (at_once.take(cell) == 1)
    in_periods, in_buckets = item * calendar.width + column, item * buckets.past + bucket * counts
    actual, exposed, part = (grid.take(in_periods) for grid in (quantity, exposure, share))
    counts &= (known.take(in_buckets) > 0) & (exposed > 0)
    usual = level.take(in_buckets) * exposed
    scale = counts * weight[item] / calendar.lengths[column]
    found = np.zeros((len(spans), 2))
    for place, units in enumerate((actual - (1 - part) * usual, part * usual)):
        found[learned, place] = totals(span, units * scale, int(learned.sum()))
    return in_ticks(found * (spans.share == 1)[:, None])


def by_name(spans: Spans, seen: Floats, names: int) -> Floats:
    learned = spans.name >= 0
    return np.column_stack([totals(spans.name[learned], each, names) for each in seen[learned].T])


def with_factors(spans: Spans, seen: Floats, everywhere: Floats, sku_id: Ints) -> Spans:
    """Fill the blanks: from the catalogue's sums for each name, then the SKU's, then the item's."""
    factor = _correction(*everywhere.T)[spans.name]
    for owner in (sku_id[spans.item], spans.item):
        groups, group = np.unique(owner * (len(everywhere) + 1) + spans.name, return_inverse=True)
        sums = (
            totals(group, each, len(groups))[group] for each in (seen[:, 0], seen[:, 1] * factor)
        )
        factor = factor * _correction(*sums)
    return replace(spans, factor=np.where(spans.given, spans.factor, _diluted(factor, spans.share)))


def _correction(sold: Floats, expected: Floats) -> Floats:
    return ratio(np.maximum(sold, 0) + DOUBT, expected + DOUBT)
