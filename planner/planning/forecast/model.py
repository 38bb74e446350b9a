"""From features to the distribution of demand."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import softmax

from planner.planning.arrays import Floats, ratio
from planner.planning.forecast.distribution import NegativeBinomial
from planner.planning.forecast.features import Features, Horizon, decay
from planner.planning.forecast.grains import GRAINS, Grain

TERMS = ("order_size", "dispersion_3", "dispersion_4", "trend", "age", "selling_periods", "periods")
FREE_TERMS = ("lift", "size_of_lift", "in_event", "jumpiness")  # neither centred nor limited
IN_MEAN = [0, 1, 2, 3, 4, 5, 6, 8]  # the columns that correct the mean; all correct the spread
BLEND, MEAN, SPREAD = slice(0, 8), slice(8, 16), slice(16, 28)
PARAMETERS = 28
LEAST_PHI = 1e-6


@dataclass(frozen=True)
class Design:
    """The regression's inputs."""

    rates: Floats  # eight estimates of a period's demand
    terms: Floats  # a column of ones, then one for each of TERMS and FREE_TERMS
    dispersion: Floats
    exposure: Floats
    most_phi: Floats

    def predict(self, parameters: Floats) -> NegativeBinomial:
        rate = _combine(self.rates, softmax(parameters[BLEND]))
        mean = rate * self.exposure * np.exp(_combine(self.terms[:, IN_MEAN], parameters[MEAN]))
        phi = self.dispersion * np.exp(_combine(self.terms, parameters[SPREAD]))
        return NegativeBinomial(mean, phi / np.sqrt(1 + (phi / self.most_phi) ** 2) + LEAST_PHI)


def _combine(columns: Floats, weights: Floats) -> Floats:
    """A matrix product whose rounding does not depend on the number of rows."""
    total = np.zeros(len(columns))
    for column, weight in zip(columns.T, weights, strict=True):
        total += weight * column
    return total


def log_terms(features: Features, horizon: Horizon) -> Floats:
    size = features.order_size
    terms: list[Floats] = [
        size + 0.001,
        ratio(features.dispersion[:, 0], size) + 0.001,
        ratio(features.dispersion[:, 1], size) + 0.001,
        (features.quantity[:, 1] + 0.05) / (features.quantity[:, 3] + 0.05),
        np.maximum(features.age * 1.0, 1),
        features.occurrence[:, 3] * horizon.exposure + 0.001,
        horizon.periods,
    ]
    return np.column_stack([np.log(term) for term in terms])


def free_terms(features: Features, horizon: Horizon) -> list[Floats]:
    """Lift is how unlike the last periods the coming ones are."""
    lift = np.log((horizon.learned + 0.05) / (features.lately + 0.05))
    return [lift, np.abs(lift), horizon.in_event, np.log((features.jumpiness + 0.05) / 1.05)]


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

    def design(self, features: Features, horizon: Horizon) -> Design:
        terms = np.clip(log_terms(features, horizon), self.low, self.high) - self.centre
        terms = np.column_stack([np.ones(len(terms)), terms, *free_terms(features, horizon)])
        rates, terms = np.asfortranarray(rates_of(features)), np.asfortranarray(terms)
        most = most_phi(features, horizon)
        return Design(rates, terms, features.dispersion[:, -1], horizon.exposure, most)


@dataclass(frozen=True)
class Model:
    """For the items with one kind of period."""

    period: int
    samples: int = 0
    fit: Fit | None = None  # None in a small catalogue
    failure: str | None = None

    def predict(self, features: Features, horizon: Horizon) -> NegativeBinomial:
        """Demand over a horizon of at least one period."""
        if self.fit:
            return self.fit.design(features, horizon).predict(self.fit.parameters)
        # The item's own variance, and what it adds to the error of the blended mean.
        behind = _periods_behind_blend(features, GRAINS[self.period])
        spread = features.dispersion[:, -1] * (1 + horizon.exposure / behind)
        mean = rates_of(features).mean(axis=1) * horizon.exposure
        return NegativeBinomial(mean, np.maximum(spread - 1, LEAST_PHI))

    def record(self) -> dict[str, Any]:
        """The model as JSON."""
        fit = {name: values.tolist() for name, values in vars(self.fit).items()} if self.fit else {}
        return {
            "samples": self.samples,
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
