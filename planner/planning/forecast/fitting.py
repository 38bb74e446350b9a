"""Fit the model by penalised maximum likelihood, then measure how far off its risks are."""

from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
import scipy

from planner.planning.arrays import Floats
from planner.planning.forecast.distribution import NegativeBinomial
from planner.planning.forecast.grains import GRAINS
from planner.planning.forecast.model import (
    BLEND,
    PARAMETERS,
    WORTH_IN_SPREAD,
    Design,
    Fit,
    Model,
)
from planner.planning.forecast.recalibration import RISKS
from planner.planning.forecast.samples import Samples
from planner.planning.forecast.terms import TERMS, log_terms

FEWEST_SAMPLES = 500
FEWEST_IN_A_BAND = 400
MOST_STEPS = 500
TRIAL_SAMPLES = 3000
LEAST_RISK = 1e-15
WEIGHT_OF_MONEY = 1 / 8  # a power: a sample that sells 256 times the money counts twice


@dataclass(frozen=True)
class _Found:
    parameters: Floats
    scale: Floats  # that suits a search from there
    failure: str | None = None


def fit_model(samples: Samples, period: int) -> Model:
    """The samples are in random order."""
    if len(samples) < FEWEST_SAMPLES:
        return Model(period, len(samples))
    grain = GRAINS[period]
    ranges = _ranges(log_terms(samples.features, samples.horizon, grain))
    fit = Fit(np.zeros(PARAMETERS), *ranges, np.zeros(0), RISKS)
    design = fit.design(samples.features, samples.horizon, grain)
    recency = 0.5 ** (samples.ago / grain.memory)
    weight = recency * _importance(samples)
    weight /= weight.mean()
    with np.errstate(all="ignore"):
        found = _optimise(design, samples.outcome, weight, grain.penalty)
    if found.failure:
        return Model(period, len(samples), failure=found.failure)
    parameters = found.parameters
    counts = design.predict(parameters)
    most_bands = min(grain.bands, len(samples) // FEWEST_IN_A_BAND)
    bands, risks = _recalibrate(counts, samples, recency, most_bands)
    fit = replace(fit, parameters=parameters, bands=bands, model_risks=risks)
    launches = len(np.unique(samples.seed[samples.features.is_new(grain)]))
    return Model(period, len(samples), fit, launches=launches)


def _ranges(terms: Floats) -> tuple[Floats, Floats, Floats]:
    """The lowest, the mean and the highest of each term, where it is known."""
    terms = np.where(np.isnan(terms).all(axis=0), 0, terms)
    high, size = np.nanmax(terms, axis=0), TERMS.index("order_size")
    high[size] = np.quantile(terms[:, size], 0.99)  # a few items in grams must not set the scale
    return np.nanmin(terms, axis=0), np.nanmean(np.minimum(terms, high), axis=0), high


def _importance(samples: Samples) -> Floats:
    """By what the item sells in money, so that the dear lines of a list come out right.

    By money itself, a handful of items would decide the fit.
    """
    worth = samples.features.unit_worth
    known = ~np.isnan(worth)
    worth = np.where(known, worth, np.median(worth[known]) if known.any() else 1)
    importance: Floats = (samples.features.quantity[:, -1] * worth) ** WEIGHT_OF_MONEY
    return importance


def _optimise(design: Design, outcome: Floats, weight: Floats, penalty: float) -> _Found:
    """Among many samples, a trial on a few shows where to start, and the curvature there."""
    start, scale = np.zeros(PARAMETERS), _rough_scale(design, weight, penalty)
    if len(outcome) > 4 * TRIAL_SAMPLES:
        few, share = slice(TRIAL_SAMPLES), TRIAL_SAMPLES / len(outcome)
        trial = _search(start, scale, design[few], outcome[few], weight[few], penalty * share)
        if not trial.failure:
            start, scale = trial.parameters, trial.scale
    return _search(start, scale, design, outcome, weight, penalty)


def _rough_scale(design: Design, weight: Floats, penalty: float) -> Floats:
    """The terms overlap much. Scaled by the curvature, L-BFGS needs far fewer steps."""
    start = design.predict(np.zeros(PARAMETERS))
    blend = (design.rates / design.rates.mean(axis=1, keepdims=True) - 1) / design.rates.shape[1]
    on_mean = np.hstack([blend, design.in_mean]) * (start.mean / start.deviation)[:, None]
    on_phi = design.in_spread * np.sqrt(start.mean / (start.mean + start.phi) / 4)[:, None]
    blocks = (each.T @ (each * weight[:, None]) for each in (on_mean, on_phi))
    curvature = scipy.linalg.block_diag(*blocks) + 2 * penalty * np.eye(PARAMETERS)
    sizes, directions = np.linalg.eigh(curvature / len(weight))
    return np.asarray(directions / np.sqrt(sizes))


def _search(
    start: Floats, scale: Floats, design: Design, outcome: Floats, weight: Floats, penalty: float
) -> _Found:
    """`scale` is (PARAMETERS, PARAMETERS). Each column is one unit's step along an axis."""
    of_factorials = np.mean(weight * scipy.special.gammaln(outcome + 1))  # as `ftol` is a share

    def scaled_loss(place: Floats) -> tuple[float, Floats]:
        value, gradient = loss(start + scale @ place, design, outcome, weight, penalty)
        return value + of_factorials, gradient @ scale

    options: Any = {"maxiter": MOST_STEPS, "ftol": 1e-8, "maxcor": 25}
    found = scipy.optimize.minimize(
        scaled_loss, np.zeros(PARAMETERS), jac=True, method="L-BFGS-B", options=options
    )
    # The line search also gives up at a minimum, when rounding hides any further gain.
    if not (np.isfinite(found.fun) and (found.success or np.abs(found.jac).max() < 1e-3)):
        return _Found(start, scale, failure=f"the optimiser stopped with {found.message}")
    sizes, directions = np.linalg.eigh(cast(Any, found.hess_inv).todense())
    return _Found(start + scale @ found.x, scale @ directions * np.sqrt(sizes.clip(1e-6)))


def loss(
    parameters: Floats, design: Design, outcome: Floats, weight: Floats, penalty: float
) -> tuple[float, Floats]:
    """Minus the penalised log likelihood for each sample, and its gradient.

    It leaves out the outcomes' factorials, which no parameter changes.
    """
    counts = design.predict(parameters)
    mean, phi = counts.mean, counts.phi
    shape, spread = mean / phi, np.log1p(phi)
    # The gamma functions are slow, and cancel for a sample that sold nothing.
    sold, of_gammas, of_digammas = np.flatnonzero(outcome), *np.zeros((2, len(outcome)))
    before, after = shape[sold], shape[sold] + outcome[sold]
    of_gammas[sold] = scipy.special.gammaln(after) - scipy.special.gammaln(before)
    of_digammas[sold] = scipy.special.digamma(after) - scipy.special.digamma(before)
    likelihood = of_gammas + outcome * (np.log(phi) - spread) - shape * spread
    by_log_mean = weight * shape * (of_digammas - spread)
    by_log_phi = weight * (outcome - mean) / (1 + phi) - by_log_mean

    blend = scipy.special.softmax(parameters[BLEND])
    by_blend = by_log_mean / (design.rates @ blend) @ design.rates
    gradient = np.concatenate(
        [
            blend * (by_blend - by_log_mean.sum()),
            by_log_mean @ design.in_mean,
            by_log_phi * (1 - (phi / design.most_phi) ** 2) @ design.in_spread,
        ]
    )
    value = penalty * (parameters**2).sum() - (weight * likelihood).sum()
    value, gradient = value / len(outcome), (2 * penalty * parameters - gradient) / len(outcome)
    # An item is not given more stock for being dear.
    widening = max(parameters[WORTH_IN_SPREAD], 0)
    gradient[WORTH_IN_SPREAD] += 2 * widening
    return value + widening**2, gradient


def _recalibrate(
    counts: NegativeBinomial, samples: Samples, weight: Floats, bands: int
) -> tuple[Floats, Floats]:
    order = np.argsort(counts.variation, kind="stable")
    parts = np.array_split(order, bands)
    chances = _transform(counts, samples)
    risks = [
        np.quantile(chances[part], RISKS, weights=weight[part], method="inverted_cdf")
        for part in parts
    ]
    return counts.variation[[part[0] for part in parts[1:]]], np.maximum(risks, LEAST_RISK)


def _transform(counts: NegativeBinomial, samples: Samples) -> Floats:
    """The model's chance of more demand than there was. Uniform, if the model is right."""
    return counts.survival(samples.outcome) + samples.jitter * counts.mass(samples.outcome)
