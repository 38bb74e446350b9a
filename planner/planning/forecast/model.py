"""From features to the distribution of demand."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from planner.lazy import cached_property
from planner.planning.arrays import Columns, Floats, Ints
from planner.planning.forecast.distribution import NegativeBinomial
from planner.planning.forecast.features import Features, Horizon, decay
from planner.planning.forecast.grains import GRAINS, Grain
from planner.planning.forecast.terms import (
    FREE_TERMS,
    OF_THE_MEAN_ALONE,
    OF_THE_SPREAD_ALONE,
    TERMS,
    free_terms,
    log_terms,
    of_a_plain_item,
)

RATES = 8
COLUMNS = ("constant", *TERMS, *FREE_TERMS)
IN_MEAN = [place for place, name in enumerate(COLUMNS) if name not in OF_THE_SPREAD_ALONE]
IN_SPREAD = [place for place, name in enumerate(COLUMNS) if name not in OF_THE_MEAN_ALONE]
BLEND = slice(0, RATES)
MEAN = slice(BLEND.stop, BLEND.stop + len(IN_MEAN))
SPREAD = slice(MEAN.stop, MEAN.stop + len(IN_SPREAD))
WORTH_IN_SPREAD = SPREAD.start + IN_SPREAD.index(COLUMNS.index("worth"))
PARAMETERS = SPREAD.stop
LEAST_PHI = 1e-6
FEWEST_LAUNCHES = 20  # to plan a new item by


@dataclass(frozen=True)
class Design(Columns):
    """The regression's inputs, with a row for each item or sample."""

    rates: Floats  # RATES estimates of a period's demand
    terms: Floats  # one for each of COLUMNS
    dispersion: Floats
    exposure: Floats
    most_phi: Floats

    @cached_property
    def in_mean(self) -> Floats:
        return self.terms[:, IN_MEAN]

    @cached_property
    def in_spread(self) -> Floats:
        return self.terms[:, IN_SPREAD]

    def predict(self, parameters: Floats) -> NegativeBinomial:
        rate = _combine(self.rates, scipy.special.softmax(parameters[BLEND]))
        mean = rate * self.exposure * np.exp(_combine(self.in_mean, parameters[MEAN]))
        phi = self.dispersion * np.exp(_combine(self.in_spread, parameters[SPREAD]))
        return NegativeBinomial(mean, phi / np.sqrt(1 + (phi / self.most_phi) ** 2) + LEAST_PHI)


def _combine(columns: Floats, weights: Floats) -> Floats:
    """A matrix product whose rounding does not depend on the number of rows."""
    total = np.zeros(len(columns))
    for column, weight in zip(columns.T, weights, strict=True):
        total += weight * column
    return total


def most_phi(features: Features, horizon: Horizon) -> Floats:
    """The spread if the item sold in one spell of half the horizon, and with thrice its variance.

    Unchecked, the fit explains a best seller's silence by a spread without end. That is a small
    chance of selling many times more than it ever has, which a fill rate would then stock for.
    """
    spell = 1 + np.maximum(horizon.periods, horizon.exposure) / 2
    return spell * features.order_size + 3 * features.dispersion[:, -1] + LEAST_PHI


def rates_of(features: Features) -> Floats:
    return np.hstack([features.quantity, features.occurrence * features.order_size[:, None]])


@dataclass(frozen=True)
class Fit:
    """What was learned from the samples."""

    parameters: Floats
    # Of the terms in the samples. No item is extrapolated beyond them.
    low: Floats
    centre: Floats
    high: Floats
    bands: Floats  # the variations at which one band ends and the next begins
    model_risks: Floats  # for each band and each of RISKS, the model's risk that really was that

    def design(self, features: Features, horizon: Horizon, grain: Grain) -> Design:
        terms = self.centred(log_terms(features, horizon, grain))
        terms = np.column_stack([np.ones(len(terms)), terms, *free_terms(features, horizon)])
        rates, terms = np.asfortranarray(rates_of(features)), np.asfortranarray(terms)
        most = most_phi(features, horizon)
        dispersion = features.likely_dispersion(grain)[:, -1]
        return Design(rates, terms, dispersion, horizon.exposure, most)

    def centred(self, terms: Floats) -> Floats:
        """A term that is not known counts as the usual one."""
        return np.nan_to_num(np.clip(terms, self.low, self.high) - self.centre)

    def band_of(self, counts: NegativeBinomial) -> Ints:
        return np.searchsorted(self.bands, counts.variation, "right")


@dataclass(frozen=True)
class Model:
    """For the items with one kind of period."""

    period: int
    samples: int = 0
    fit: Fit | None = None  # None in a small catalogue
    failure: str | None = None
    launches: int = 0  # the new items whose first periods are among the samples

    @property
    def knows_new_items(self) -> bool:
        return self.launches >= FEWEST_LAUNCHES

    def predict(self, features: Features, horizon: Horizon) -> NegativeBinomial:
        """Demand over a horizon of at least one period."""
        grain = GRAINS[self.period]
        if self.fit:
            return self.fit.design(features, horizon, grain).predict(self.fit.parameters)
        # The item's own variance, and what it adds to the error of the blended mean.
        behind = _periods_behind_blend(features, grain)
        spread = features.dispersion[:, -1] * (1 + horizon.exposure / behind)
        mean = self.blend(features) * horizon.exposure
        return NegativeBinomial(mean, np.maximum(spread - 1, LEAST_PHI))

    def blend(self, features: Features) -> Floats:
        """A period's demand by the item's own usual sales, before any correction."""
        weights = self.fit.parameters[BLEND] if self.fit else np.zeros(RATES)
        return _combine(rates_of(features), scipy.special.softmax(weights))

    def effects(self, features: Features, horizon: Horizon) -> dict[str, Floats]:
        """The factor by which each of some causes changes the mean, against an item without it."""
        if not self.fit:
            return {}
        grain, found = GRAINS[self.period], {}
        terms = log_terms(features, horizon, grain)
        weights = dict(zip(IN_MEAN, self.fit.parameters[MEAN], strict=True))
        for cause, plain in of_a_plain_item(grain).items():
            logs = np.zeros(len(features))
            for name, value in plain.items():
                place = TERMS.index(name)
                low, high = self.fit.low[place], self.fit.high[place]
                apart = np.clip(terms[:, place], low, high) - np.clip(value, low, high)
                logs += weights[COLUMNS.index(name)] * apart
            found[cause] = np.exp(logs)
        return found

    def record(self) -> dict[str, Any]:
        """The model as JSON."""
        fit = {name: values.tolist() for name, values in vars(self.fit).items()} if self.fit else {}
        return {
            "samples": self.samples,
            "launches": self.launches,
            "failure": self.failure,
            "terms": TERMS + FREE_TERMS,
        } | fit


def _periods_behind_blend(features: Features, grain: Grain) -> Floats:
    """The number of periods whose plain mean is as exact as the equal blend, at each item's age."""
    ages, place = np.unique(np.maximum(features.age, 1), return_inverse=True)
    weights = decay(int(ages.max(initial=1)), grain)[:, ::-1]
    totals = np.cumsum(weights, axis=1)[:, ages - 1]
    products = np.cumsum(weights[:, None] * weights, axis=2)[:, :, ages - 1]
    variance: Floats = (products / totals / totals[:, None]).mean(axis=(0, 1))
    return 1 / variance.round(12)[place]
