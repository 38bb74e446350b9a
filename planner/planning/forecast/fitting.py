"""Fit the model by penalised maximum likelihood, then measure how far off its risks are."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import OptimizeResult, minimize
from scipy.special import digamma, gammaln, softmax

from planner.planning.arrays import Floats
from planner.planning.forecast.distribution import NegativeBinomial
from planner.planning.forecast.grains import GRAINS
from planner.planning.forecast.model import (
    BLEND,
    IN_MEAN,
    PARAMETERS,
    Design,
    Fit,
    Model,
    log_terms,
)
from planner.planning.forecast.recalibration import RISKS
from planner.planning.forecast.samples import Samples

FEWEST_SAMPLES = 500
FEWEST_IN_A_BAND = 400
MOST_STEPS = 500
LEAST_RISK = 1e-15


def fit_model(samples: Samples, period: int) -> Model:
    if len(samples) < FEWEST_SAMPLES:
        return Model(period, len(samples))
    grain = GRAINS[period]
    terms = log_terms(samples.features, samples.horizon)
    high = terms.max(axis=0)
    high[0] = np.quantile(terms[:, 0], 0.99)  # a few items in grams must not set the scale
    centre = np.minimum(terms, high).mean(axis=0)
    fit = Fit(np.zeros(PARAMETERS), terms.min(axis=0), centre, high, np.zeros(0), RISKS)
    design = fit.design(samples.features, samples.horizon)
    weight = 0.5 ** (samples.ago / grain.memory)
    weight /= weight.mean()
    with np.errstate(all="ignore"):
        found, scale = _optimise(design, samples.outcome, weight, grain.penalty)
    # The line search also gives up at a minimum, when rounding hides any further gain.
    if not (np.isfinite(found.fun) and (found.success or np.abs(found.jac).max() < 1e-3)):
        return Model(period, len(samples), failure=f"the optimiser stopped with {found.message}")
    parameters = scale @ found.x
    counts = design.predict(parameters)
    most_bands = min(grain.bands, len(samples) // FEWEST_IN_A_BAND)
    bands, risks = _recalibrate(counts, samples, weight, most_bands)
    fit = replace(fit, parameters=parameters, bands=bands, model_risks=risks)
    return Model(period, len(samples), fit)


def _optimise(
    design: Design, outcome: Floats, weight: Floats, penalty: float
) -> tuple[OptimizeResult, Floats]:
    """The terms overlap much. Scaled by the rough curvature, L-BFGS needs far fewer steps."""
    start = design.predict(np.zeros(PARAMETERS))
    blend = (design.rates / design.rates.mean(axis=1, keepdims=True) - 1) / design.rates.shape[1]
    on_mean = np.hstack([blend, design.terms[:, IN_MEAN]]) * (start.mean / start.deviation)[:, None]
    on_phi = design.terms * np.sqrt(start.mean / (start.mean + start.phi) / 4)[:, None]
    curvature = block_diag(on_mean.T @ on_mean, on_phi.T @ on_phi) + 2 * penalty * np.eye(
        PARAMETERS
    )
    sizes, directions = np.linalg.eigh(curvature / len(outcome))
    scale = directions / np.sqrt(sizes)

    def scaled_loss(place: Floats) -> tuple[float, Floats]:
        value, gradient = loss(scale @ place, design, outcome, weight, penalty)
        return value, gradient @ scale

    options: Any = {"maxiter": MOST_STEPS, "ftol": 1e-8, "maxcor": 25}
    found = minimize(
        scaled_loss, np.zeros(PARAMETERS), jac=True, method="L-BFGS-B", options=options
    )
    return found, scale


def loss(
    parameters: Floats, design: Design, outcome: Floats, weight: Floats, penalty: float
) -> tuple[float, Floats]:
    """Minus the penalised log likelihood for each sample, and its gradient."""
    counts = design.predict(parameters)
    mean, phi = counts.mean, counts.phi
    shape, spread = mean / phi, np.log1p(phi)
    likelihood = gammaln(outcome + shape) - gammaln(shape) - gammaln(outcome + 1)
    likelihood += outcome * (np.log(phi) - spread) - shape * spread
    by_log_mean = weight * shape * (digamma(outcome + shape) - digamma(shape) - spread)
    by_log_phi = weight * (outcome - mean) / (1 + phi) - by_log_mean

    blend = softmax(parameters[BLEND])
    by_blend = by_log_mean / (design.rates @ blend) @ design.rates
    gradient = np.concatenate(
        [
            blend * (by_blend - by_log_mean.sum()),
            by_log_mean @ design.terms[:, IN_MEAN],
            by_log_phi * (1 - (phi / design.most_phi) ** 2) @ design.terms,
        ]
    )
    value = penalty * (parameters**2).sum() - (weight * likelihood).sum()
    return value / len(outcome), (2 * penalty * parameters - gradient) / len(outcome)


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
    more, as_much = counts.survival(samples.outcome), counts.survival(samples.outcome - 1)
    return more + samples.jitter * (as_much - more)
