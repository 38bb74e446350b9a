"""Fit the model by penalised maximum likelihood, then measure how far off its risks are."""

from dataclasses import replace

import numpy as np
from scipy.optimize import minimize
from scipy.special import digamma, gammaln, softmax

from planner.planning.arrays import Floats
from planner.planning.calibrated.distribution import Counts
from planner.planning.calibrated.model import (
    BLEND,
    PARAMETERS,
    RISKS,
    Design,
    Fit,
    Model,
    log_terms,
)
from planner.planning.calibrated.samples import Samples

FEWEST_SAMPLES = 500
PENALTY = 15
MOST_STEPS = 500
LEAST_RISK = 1e-15


def fit_model(samples: Samples) -> Model:
    if len(samples) < FEWEST_SAMPLES:
        return Model(len(samples))
    terms = log_terms(samples.features, samples.days)
    high = terms.max(axis=0)
    high[0] = np.quantile(terms[:, 0], 0.99)  # a few items in grams must not set the scale
    centre = np.minimum(terms, high).mean(axis=0)
    fit = Fit(np.zeros(PARAMETERS), terms.min(axis=0), centre, high, RISKS)
    design = fit.design(samples.features, samples.days)
    with np.errstate(all="ignore"):
        found = minimize(
            loss,
            fit.parameters,
            args=(design, samples.outcome),
            jac=True,
            method="L-BFGS-B",
            options={"maxiter": MOST_STEPS, "ftol": 1e-9, "maxcor": 25},
        )
    # The line search also gives up at a minimum, when rounding hides any further gain.
    if not (np.isfinite(found.fun) and (found.success or np.abs(found.jac).max() < 1e-3)):
        return Model(len(samples), failure=f"the optimiser stopped with {found.message}")
    risks = np.quantile(_transform(design.predict(found.x), samples), RISKS)
    fit = replace(fit, parameters=found.x, model_risks=np.maximum(risks, LEAST_RISK))
    return Model(len(samples), fit)


def loss(parameters: Floats, design: Design, outcome: Floats) -> tuple[float, Floats]:
    """Minus the penalised log likelihood for each sample, up to a constant, and its gradient."""
    counts = design.predict(parameters)
    mean, phi = counts.mean, counts.phi
    shape, spread = mean / phi, np.log1p(phi)
    likelihood = gammaln(outcome + shape) - gammaln(shape) - gammaln(outcome + 1)
    likelihood += outcome * (np.log(phi) - spread) - shape * spread
    by_log_mean = shape * (digamma(outcome + shape) - digamma(shape) - spread)
    by_log_phi = (outcome - mean) / (1 + phi) - by_log_mean

    weights = softmax(parameters[BLEND])
    by_weight = np.einsum("s,sr->r", by_log_mean / np.vecdot(design.rates, weights), design.rates)
    gradient = np.concatenate(
        [
            weights * (by_weight - by_log_mean.sum()),
            np.einsum("s,st->t", by_log_mean, design.terms[:, :-1]),
            np.einsum("s,st->t", by_log_phi, design.terms),
        ]
    )
    value = PENALTY * (parameters**2).sum() - likelihood.sum()
    return value / len(outcome), (2 * PENALTY * parameters - gradient) / len(outcome)


def _transform(counts: Counts, samples: Samples) -> Floats:
    """The model's chance of more demand than there was. Uniform, if the model is right."""
    more, as_much = counts.survival(samples.outcome), counts.survival(samples.outcome - 1)
    return more + samples.jitter * (as_much - more)
