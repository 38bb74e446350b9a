"""How sales spread over the week: in the catalogue, at each location, and for each item.

A group keeps the pattern of the wider one unless its own differs beyond doubt.
"""

from collections.abc import Mapping

import numpy as np

from planner.planning.arrays import Flags, Floats, Ints, ratio
from planner.planning.forecast.buckets import in_ticks, smallest_step, sums_by
from planner.planning.history.daily import History

DAYS = 26 * 7
FEWEST_DAYS = 28
BEYOND_CHANCE = 27.9  # chi-squared with six degrees of freedom is above this once in 10,000
SURELY_CLOSED = 10  # sales expected on a weekday that has had none

ByLocation = Mapping[int, Floats]
"""Seven factors with a mean of 1. A day's column is its number modulo 7."""


def evidence(history: History, ordinary: Flags) -> Floats:
    """For each item, its weighted sales on each weekday, and what even sales would have been."""
    recent, shape = history.last(DAYS), (len(history), DAYS // 7, 7)
    usable = recent.usable & ordinary
    quantity = recent.quantity if ordinary.all() else recent.quantity * usable
    sold = np.einsum("iwd->id", quantity.reshape(shape))
    days = np.einsum("iwd->id", usable.reshape(shape), dtype=np.int8).astype(np.float64)
    total, mean = days.sum(axis=1), ratio(sold.sum(axis=1), days.sum(axis=1))
    # The weekdays' own differences count as scatter too, or a few large sales would seem a pattern.
    scatter = np.vecdot(quantity, quantity) - total * mean**2
    lumpiness = np.maximum(ratio(ratio(scatter, total - 1), mean), smallest_step(sold))
    weight = (total >= FEWEST_DAYS) / lumpiness
    both = np.stack([sold, mean[:, None] * days], axis=1) * weight[:, None, None]
    return in_ticks(np.roll(both, (history.end[:1].sum() + 1) % 7, axis=2))


def learn(location_id: Ints, seen: Floats) -> ByLocation:
    """From the evidence, of which a location may have any number of rows."""
    locations, sums, _ = sums_by(location_id, seen)
    everywhere = refine(np.ones((1, 7)), sums.sum(axis=0, keepdims=True))
    found = refine(np.repeat(everywhere, len(sums), axis=0), sums)
    return dict(zip(locations.tolist(), found, strict=True))


def of_items(location_id: Ints, seen: Floats, by_location: ByLocation) -> Floats:
    locations, place = np.unique(location_id, return_inverse=True)
    return refine(
        np.array([by_location[each] for each in locations.tolist()]).reshape(-1, 7)[place], seen
    )


def refine(wider: Floats, seen: Floats) -> Floats:
    sold, expected = seen[:, 0], seen[:, 1] * wider
    expected *= ratio(sold.sum(axis=1), expected.sum(axis=1))[:, None]
    misfit = ratio((sold - expected) ** 2, expected).sum(axis=1, keepdims=True)
    trust = 1 - ratio(np.array(6), misfit)
    own = wider * (1 + trust * (ratio(sold, expected, 1) - 1))
    own[(sold == 0) & (expected >= SURELY_CLOSED)] = 0
    return np.where(misfit > BEYOND_CHANCE, ratio(own, own.mean(axis=1, keepdims=True)), wider)
