"""Seasons, built up from the catalogue to the item. Each grouping corrects those before it.

A bucket's factor comes from the same time of other years, not from its own sales. So the past
is as surprising as the future will be, and a catalogue without seasons earns them no trust.

With under two years, some buckets have no other year. They take what a crowd of items did at the
time, or else a first Christmas would pass for noise, although the next one is foreseen.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from planner.calendars.countries import MovingDay
from planner.planning.arrays import Columns, Floats, Ints, Texts, count_in_rows, ratio
from planner.planning.forecast.buckets import Buckets, in_ticks, sums_by
from planner.planning.forecast.moving_days import Alignment
from planner.planning.forecast.path import DemandPath
from planner.planning.inputs import Items
from planner.planning.periods import WEEK

LEAST_YEARS = 1.08
YEARS_TO_TEACH = 0.75
BLUR = {"catalogue": 0, "category": 1, "sku": 2, "item": 2}  # weeks; months are not blurred
FADING = 0.8  # the weight of a year, over that of the one nearer
DOUBT = 60  # sales that count as ordinary, against what was seen
TRUSTS = np.array([0, 0.25, 0.5, 0.75, 1])
LEAST_GAIN = 3  # in log likelihood, below which chance may have done it
LEAST_GAIN_OF_AN_ITEM = 0.1  # on average. Among thousands, the slightest quirk is beyond chance.
ITEMS_TO_JUDGE_BY = 3000
DRIFT = 2  # days: the deviation of a holiday that keeps to a weekday, such as Black Friday
LEAST_LIFT = 0.05  # so that no holiday is taken to stop all sales
A_CROWD = 30  # items, among which one item's own luck no longer shows


@dataclass(frozen=True)
class Sales(Columns):
    """By bucket, weighted, and all 0 for an item that is too young to teach."""

    sku_id: Ints
    seed: Ints
    category: Texts
    teachers: Ints  # the items behind the row
    sold: Floats
    usual: Floats  # by its rate over the year around the bucket


@dataclass(frozen=True)
class Evidence:
    """What one chunk tells the catalogue."""

    categories: Sales  # a row of sums for each
    sample: Sales  # of whole SKUs


@dataclass(frozen=True)
class Seasons:
    buckets: Buckets
    catalogue: Floats  # the logarithm of each bucket's factor, past and to come
    categories: Mapping[str, Floats]  # the same, including the catalogue's
    trust: Mapping[str, float]
    alignment: Alignment | None  # with the holidays that move

    @property
    def needs_own_sales(self) -> bool:
        return bool(self.trust["sku"] or self.trust["item"])

    def shared(self, category: Texts) -> Floats:
        names, place = np.unique(category, return_inverse=True)
        return np.array([self.categories.get(name, self.catalogue) for name in names])[place]

    def factors(self, category: Texts, own: Sales | None) -> Floats:
        logs = self.shared(category)
        for grouping in ("sku", "item"):
            if own is not None and self.trust[grouping]:
                step = _step(own, logs, grouping, self.buckets, self.alignment)
                logs += self.trust[grouping] * step
        return np.exp(logs)


def timing_error(daily: Floats, days: Floats) -> Floats:
    """The share by which demand over so many days changes if the season comes early or late.

    All items make that error together, so a few years of samples cannot show it. The factors in
    `daily` begin DRIFT days before the first of those days.
    """
    season = DemandPath.of(daily, np.ones(len(days)))
    late, on_time, early = (season.over(days, after) for after in (0, DRIFT, 2 * DRIFT))
    return ratio(np.maximum(np.abs(early - on_time), np.abs(late - on_time)), on_time)


def can_be_learned(buckets: Buckets) -> bool:
    return buckets.past >= LEAST_YEARS * buckets.in_a_year


def sales_of(items: Items, sold: Floats, exposure: Floats, buckets: Buckets) -> Sales:
    year, known = round(buckets.in_a_year), exposure > 0
    # The year around each bucket, shifted to stay inside the item's history.
    first, stop = (
        known.argmax(axis=1)[:, None],
        buckets.past - known[:, ::-1].argmax(axis=1)[:, None],
    )
    low = np.maximum(np.minimum(np.arange(buckets.past) - year // 2, stop - year), first)
    high = np.minimum(low + year, stop)

    def in_that_year(grid: Floats) -> Floats:
        so_far = np.pad(np.cumsum(grid, axis=1), ((0, 0), (1, 0)))
        return np.take_along_axis(so_far, high, 1) - np.take_along_axis(so_far, low, 1)

    usual = exposure * ratio(in_that_year(sold), in_that_year(exposure))
    teaches = count_in_rows(known) >= YEARS_TO_TEACH * year
    weight = (teaches * buckets.weights(sold, exposure))[:, None]
    return Sales(
        items.sku_id,
        items.seed,
        items.category_key,
        teaches * 1,
        in_ticks(sold * weight),
        in_ticks(usual * weight),
    )


def evidence(sales: Sales, items_in_all: int) -> Evidence:
    skus, sku = np.unique(sales.sku_id, return_inverse=True)
    lot = np.zeros(len(skus), np.int64)
    np.bitwise_xor.at(lot, sku, sales.seed)
    drawn = (lot[sku] >> 8) % max(items_in_all, 1) < ITEMS_TO_JUDGE_BY
    return Evidence(_by_category(sales), sales[drawn & sales.sold.any(axis=1)])


def learn(parts: list[Evidence], buckets: Buckets, holidays: Sequence[MovingDay]) -> Seasons | None:
    """None if no grouping earns any trust.

    A holiday is followed unless it has moved within the history, and the sales clearly did not.
    """
    categories = _by_category(Sales.joined([part.categories for part in parts]))
    sample = Sales.joined([part.sample for part in parts])
    sample = sample[np.argsort(sample.seed)]
    best, likelihood = _fit(categories, sample, buckets, Alignment.of(holidays, buckets))
    for holiday in holidays:
        if best.alignment and best.alignment.can_be_judged(holiday):
            by_date, its = _fit(categories, sample, buckets, best.alignment.without(holiday))
            if its > likelihood + _beyond_chance(sample):
                best, likelihood = by_date, its
    return best if any(best.trust.values()) else None


def _fit(
    categories: Sales, sample: Sales, buckets: Buckets, alignment: Alignment | None
) -> tuple[Seasons, float]:
    """Also how well they foretold the sample."""
    place = np.searchsorted(categories.category, sample.category)
    logs, trust = np.zeros((len(categories), buckets.calendar.width)), dict.fromkeys(BLUR, 0.0)
    for grouping in ("catalogue", "category")[: 1 + (len(categories) > 1)]:
        step = _step(categories, logs, grouping, buckets, alignment)
        trust[grouping], _ = _trust(sample, logs[place], step[place], buckets)
        logs = logs + trust[grouping] * step
        if grouping == "catalogue":
            catalogue = logs[0]
    own = logs[place]
    for grouping in ("sku", "item")[: 1 + (len(np.unique(sample.sku_id)) < len(sample))]:
        step = _step(sample, own, grouping, buckets, alignment)
        trust[grouping], likelihood = _trust(sample, own, step, buckets)
        own = own + trust[grouping] * step
    by_name = dict(zip(categories.category.tolist(), logs, strict=True))
    return Seasons(buckets, catalogue, by_name, trust, alignment), likelihood


def _by_category(sales: Sales) -> Sales:
    names, sums, _ = sums_by(sales.category, np.stack([sales.sold, sales.usual], axis=1))
    number, teachers = np.arange(len(names)), sums_by(sales.category, sales.teachers)[1]
    return Sales(number, number, names, teachers, sums[:, 0], sums[:, 1])


def _step(
    sales: Sales, logs: Floats, grouping: str, buckets: Buckets, alignment: Alignment | None
) -> Floats:
    """For each row and bucket, how its group did at that time of other years."""
    expected = in_ticks(sales.usual * np.exp(logs[:, : buckets.past]))
    sold, teachers, place = sales.sold, sales.teachers, np.arange(len(sales))
    if grouping in ("catalogue", "sku"):
        group = sales.sku_id if grouping == "sku" else np.zeros_like(sales.sku_id)
        _, sold, place = sums_by(group, sold)
        expected, teachers = sums_by(group, expected)[1], sums_by(group, teachers)[1]
    blur = BLUR[grouping] if buckets.calendar.period == WEEK else 0
    weights = _weights(buckets.past, buckets.calendar.width, buckets.in_a_year, blur)
    alone, due = _without_another_year(buckets.past, buckets.in_a_year), expected @ weights + DOUBT
    factors = (sold @ weights + DOUBT) / due
    if alignment:
        plain = alignment.without_holidays(sold, expected)
        aligned = (plain @ weights + DOUBT) / due
        aligned[:, alignment.bucket] *= _holiday_lift(sold, plain, alignment, blur)
        aligned[:, alone] = factors[:, alone]  # their own sales are already at the right dates
        factors = aligned
    steps: Floats = np.log(factors)
    steps[teachers < A_CROWD, alone] = 0
    return steps[place]


def _holiday_lift(sold: Floats, plain: Floats, alignment: Alignment, blur: float) -> Floats:
    """For each group and bucket near a holiday: the factor that it brought in other years."""
    turns, off = alignment.apart()
    weights = in_ticks(_near(off, blur) * FADING ** (turns - 1) * (turns > 0))
    past, share = alignment.past, alignment.share
    added = (sold - plain)[:, past] @ weights
    exposed = in_ticks(plain[:, past] * share[: len(past)]) @ weights
    lift: Floats = np.maximum(1 + share * added / (exposed + DOUBT), LEAST_LIFT)
    return lift


def _near(off: Floats, blur: float) -> Floats:
    """The weight of a bucket that is so many buckets off the same time."""
    return np.exp(-((off / blur) ** 2) / 2) if blur else np.maximum(1 - off, 0)


def _without_another_year(past: int, year: float) -> slice:
    return slice(past - round(year), round(year))


@cache
def _weights(past: int, width: int, year: float, blur: float) -> Floats:
    """The weight of each past bucket for each bucket. In ticks, so that products are exact."""
    apart = np.abs(np.arange(width) - np.arange(past)[:, None])
    years = np.rint(apart / year)
    near = _near(np.abs(apart - years * year), blur)
    weights, alone = near * FADING ** (years - 1) * (years > 0), _without_another_year(past, year)
    weights[:, alone] = (near * (years == 0))[:, alone]
    return in_ticks(weights)


def _trust(sample: Sales, logs: Floats, step: Floats, buckets: Buckets) -> tuple[float, float]:
    """And its Poisson likelihood, where each item has a level of its own in each half year."""
    past = buckets.past
    halves = np.unique(
        np.arange(past, -round(buckets.in_a_year), -round(buckets.in_a_year / 2)).clip(0)
    )[:-1]
    honest = np.ones(past)
    honest[_without_another_year(past, buckets.in_a_year)] = 0
    sold, usual = sample.sold * honest, sample.usual * honest
    in_halves = np.add.reduceat(sold, halves, axis=1)

    def likelihood(trust: float) -> float:
        tried = logs[:, :past] + trust * step[:, :past]
        expected = np.add.reduceat(usual * np.exp(tried), halves, axis=1)
        return float((sold * tried).sum() - (in_halves * np.log(expected + 1e-9)).sum())

    gains = np.array([likelihood(trust) for trust in TRUSTS])
    best = gains.argmax() if gains.max() > gains[0] + _beyond_chance(sample) else 0
    return float(TRUSTS[best]), float(gains[best])


def _beyond_chance(sample: Sales) -> float:
    return max(LEAST_GAIN, LEAST_GAIN_OF_AN_ITEM * len(sample))
