"""What sold in past events, against what sold in the weeks around them."""

import numpy as np

from planner.planning.arrays import Floats, ratio, totals
from planner.planning.forecast.buckets import Buckets, in_ticks
from planner.planning.forecast.events import Events
from planner.planning.forecast.learned_events import Evidence
from planner.planning.forecast.schedule import NOT_LEARNED
from planner.planning.history.daily import Cohort
from planner.planning.periods import DAY, MONTH, WEEK

NEARBY = {DAY: 4, WEEK: 6, MONTH: 2}  # buckets: the deviation of the weights of usual sales
LEAST_NEARBY = 0.05  # of that weight must lie on periods without events


def evidence(cohort: Cohort, events: Events, buckets: Buckets, exposure: Floats) -> Evidence:
    """`exposure` is that of the usable periods, without events.

    Days of two learned events teach neither, and a period that an event only partly covers teaches
    it less.
    """
    from scipy.ndimage import gaussian_filter1d  # slow to load, and few runs need it

    calendar, quantity, rows = cohort.calendar, cohort.history.quantity, cohort.rows
    teaches = events.spans.name != NOT_LEARNED
    if not teaches.all():
        others = events.only(~teaches).factors(rows, calendar.days)
        exposure = exposure * calendar.mean_by_period(others)
    lowest, highest = events.only(teaches).names(rows, calendar.days)
    share = calendar.mean_by_period(highest != NOT_LEARNED)
    plain = (share == 0) & (exposure > 0)

    def nearby(grid: Floats) -> Floats:
        return np.asarray(gaussian_filter1d(grid, NEARBY[calendar.period], mode="constant"))

    sold, known = (buckets.add_up(grid * plain, calendar) for grid in (quantity, exposure))
    weight, known = buckets.weights(sold, known), nearby(known)
    known *= known >= LEAST_NEARBY * (7 if calendar.period == DAY else 1)
    level = ratio(nearby(sold), known)

    item, day = np.nonzero(lowest == highest)
    column = calendar.column(calendar.days)[day]
    bucket = buckets.holding(calendar)[column]
    counts = (bucket >= 0) & (bucket < buckets.past)
    in_periods, in_buckets = item * calendar.width + column, item * buckets.past + bucket * counts
    actual, exposed, part = (grid.take(in_periods) for grid in (quantity, exposure, share))
    counts &= (known.take(in_buckets) > 0) & (exposed > 0)
    usual = level.take(in_buckets) * exposed
    scale = counts * weight[item] / calendar.lengths[column]

    pairs, pair = np.unique(rows[item] << 32 | lowest[item, day], return_inverse=True)
    in_events = (actual - (1 - part) * usual, part * usual)
    sums = (in_ticks(totals(pair, units * scale, len(pairs))) for units in in_events)
    return Evidence(*np.divmod(pairs, 1 << 32), *sums)
