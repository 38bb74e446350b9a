"""Choose the safety stock of a source and of its shops together.

A shop's own safety stock covers a little more doubt at little cost, since variances add. So the
source holds less than it would alone, and each shop allows for its share of what the source lacks.
"""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from planner.planning.arrays import Columns, Flags, Floats, Ints, ratio, totals

# The source's safety stock, in deviations. With less, transfers would be cut short in most cycles.
FACTORS = np.arange(0.25, 3.01, 0.25)
LEAST_SHARE = 0.9  # of a source's demand that must be that of shops which can allow for it

_density = np.exp(-(FACTORS**2) / 2) / np.sqrt(2 * np.pi)
_above = np.array([NormalDist().cdf(-factor) for factor in FACTORS])
LACKING = _density - FACTORS * _above  # the mean, for a standard normal demand
VARIANCE = (1 + FACTORS**2) * _above - FACTORS * _density - LACKING**2


@dataclass(frozen=True)
class Echelon(Columns):
    """In the user's units."""

    source: Ints  # a row, or -1
    may_hold_less: Flags
    rate: Floats  # over the days to cover
    variance: Floats  # the same
    review_days: Floats
    safety_factor: Floats


@dataclass(frozen=True)
class Split(Columns):
    factor: Floats  # of a source whose safety stock is chosen here, and else NaN
    not_yet_asked: Floats  # the demand of its shops that it need not cover
    # Of the shop's share of what its source lacks.
    mean: Floats
    variance: Floats


def split_safety_stock(items: Echelon) -> Split:
    """For the least stock in all."""
    count, source, rate, variance = len(items), items.source, items.rate, items.variance
    shops = np.flatnonzero(source >= 0)
    supplied = totals(source[shops], rate[shops], count)
    shares_out = items.may_hold_less & (supplied > 0) & (supplied >= LEAST_SHARE * rate)
    shops = shops[shares_out[source[shops]]]
    hub, share = source[shops], ratio(rate[shops], supplied[source[shops]])

    # A shop asks only at its reviews, and its own level covers the days between them. So when the
    # source's next order comes, half a period of sales has on average not been asked for.
    unasked_days = np.minimum(items.review_days[shops], items.review_days[hub]) / 2
    not_yet_asked = totals(hub, share * rate[hub] * unasked_days, count)
    found = Split(np.full(count, np.nan), not_yet_asked, np.zeros(count), np.zeros(count))
    shop_factor = items.safety_factor[shops, None].clip(0)
    # Grids are of items or shops, by FACTORS.
    while len(shops):  # once for each level of the tree, as a source's own source adds to its doubt
        deviation, before = np.sqrt(variance + found.variance), found.variance.copy()
        passed_on = (share * deviation[hub])[:, None] ** 2 * VARIANCE
        at_shops = shop_factor * np.sqrt(variance[shops, None] + passed_on)
        stock = deviation[:, None] * (FACTORS + LACKING)
        np.add.at(stock, hub, at_shops)
        best = stock.round(6).argmin(axis=1)
        found.factor[hub] = FACTORS[best[hub]]
        found.mean[shops] = share * deviation[hub] * LACKING[best[hub]]
        found.variance[shops] = passed_on[np.arange(len(shops)), best[hub]]
        if (found.variance == before).all():
            break
    return found
