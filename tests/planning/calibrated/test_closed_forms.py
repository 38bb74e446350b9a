"""Each shortcut against plain summation, or against a value from the literature."""

from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import approx_fprime
from scipy.special import gammaln
from scipy.stats import nbinom

from planner.planning.forecast import fitting
from planner.planning.forecast.distribution import NegativeBinomial, smallest_level
from planner.planning.forecast.features import Traits, features_after
from planner.planning.forecast.fitting import loss
from planner.planning.forecast.grains import GRAINS
from planner.planning.forecast.model import COLUMNS, PARAMETERS, WORTH_IN_SPREAD, Design
from planner.planning.forecast.recalibration import RISKS, Recalibration
from planner.planning.levels import pooling
from planner.planning.levels.fill_rate import positions_after_review, tabulate
from planner.planning.periods import DAY

UNITS = np.arange(30_000)


def one(value):
    return np.array([float(value)])


def chances(mean, phi):
    return nbinom.pmf(UNITS, mean / phi, 1 / (1 + phi))


def unserved_by_summation(mean, phi, days, batch, correct=lambda above: above):
    """For each reorder point, the mean of (n_{P+1}(y) - n_P(y)) / d over its positions."""
    losses = []
    for stretch in (1, (days + 1) / days):
        above = correct(np.cumsum(chances(mean * stretch, phi * stretch)[::-1])[::-1][1:])
        losses.append(np.cumsum(above[::-1])[::-1])
    short = losses[1] - losses[0]
    return np.convolve(short / short[0], np.ones(batch + 1) / (batch + 1), "valid")


def shortfall(mean, phi, days, batch, power=1):
    counts = NegativeBinomial(np.array(mean, float, ndmin=1), np.array(phi, float, ndmin=1))
    correction = Recalibration([RISKS**power], np.zeros(len(counts), int))
    positions = positions_after_review(counts.stretched(0), np.array(batch, float, ndmin=1))
    return tabulate(counts, counts.stretched(1 + 1 / days), correction, positions)


@pytest.mark.parametrize(
    ("mean", "variance", "level", "expected"),
    [(23, 64, 14, 9.3264599802), (15, 15 + 1e-8, 18, 0.5176095283)],
)
def test_expected_shortage_matches_the_reference_values(mean, variance, level, expected):
    above = NegativeBinomial(one(mean), one(variance / mean - 1)).survival(UNITS[level:500] * 1.0)
    assert above.sum() == pytest.approx(expected, abs=1e-7)


@given(st.floats(0.01, 900), st.floats(0.001, 60), st.floats(0.001, 0.999))
def test_the_quantile_is_the_least_level_that_summation_finds_enough(mean, phi, risk):
    level = int(NegativeBinomial(one(mean), one(phi)).quantile(one(risk)).item())
    assert chances(mean, phi)[: level + 1].sum() >= 1 - risk - 1e-9
    assert chances(mean, phi)[:level].sum() < 1 - risk + 1e-9


def test_the_quantiles_shortcut_agrees_with_the_search_at_every_size_and_on_exact_ties():
    random = np.random.default_rng(0)
    counts = NegativeBinomial(*10 ** random.uniform([[-3], [-6]], [[7], [3]], (2, 5000)))
    ties = counts.survival(counts.near_quantile(0.1)).clip(1e-15, 0.99)
    for risk in (10 ** random.uniform(-9, -0.01, 5000), ties):
        searched = smallest_level(
            lambda at, level, risk=risk: counts[at].survival(level) <= risk[at], counts.mean.round()
        )
        assert counts.quantile(risk).tolist() == searched.tolist()


@given(st.integers(0, 10**9), st.integers(0, 10**9))
def test_the_search_ends_on_the_answer_from_any_guess(answer, guess):
    assert smallest_level(lambda _, level: level >= answer, one(guess)) == answer


@pytest.mark.parametrize(
    ("mean", "phi", "batch", "error"),
    [
        (0.4, 0.5, 1, 1e-4),
        (8, 1, 10, 1e-4),
        (30, 40, 0, 3e-3),
        (200, 15, 150, 3e-3),
        (9000, 2, 500, 3e-3),
    ],
)
@pytest.mark.parametrize("power", [1, 1.3])
def test_the_unserved_share_equals_plain_summation(mean, phi, batch, error, power):
    percentiles = np.arange(101) / 100
    expected = unserved_by_summation(
        mean, phi, 14, batch, lambda above: np.interp(above, percentiles**power, percentiles)
    )
    table = shortfall(mean, phi, 14, batch, power)
    for point in np.rint(np.linspace(0, mean + 4 * np.sqrt(mean * (1 + phi)), 40)):
        assert table.unserved(one(point)) == pytest.approx(expected[int(point)], abs=error)
    assert expected[int(table.reorder_point(one(0.05)).item())] <= 0.05 + error


def test_pooling_costs_no_more_than_adding_the_best_unit_one_at_a_time():
    random = np.random.default_rng(3)
    mean, phi, cost = random.lognormal([[2], [0.5], [1]], 1, (3, 40))
    batch, daily = np.ceil(mean), mean / 14
    curves = [
        unserved_by_summation(m, p, 14, int(q)) for m, p, q in zip(mean, phi, batch, strict=True)
    ]
    lost = np.array([curve[:5000] for curve in curves]) * daily[:, None]
    items, floor = np.arange(40), (lost <= daily[:, None] / 2).argmax(axis=1)
    greedy = floor.copy()
    while lost[items, greedy].sum() > 0.05 * daily.sum():
        greedy[((lost[items, greedy] - lost[items, greedy + 1]) / cost).argmax()] += 1

    steps = pooling.cut_into_steps(shortfall(mean, phi, 14, batch), daily, cost)
    points = pooling.reorder_points(steps, pooling.curve(steps, daily).cutoff(0.95)).astype(int)
    assert lost[items, points].sum() / daily.sum() == pytest.approx(0.05, abs=0.002)
    assert points @ cost <= 1.01 * (greedy @ cost)
    assert (points >= floor).all()


def test_features_are_weighted_means_of_the_usable_days():
    random = np.random.default_rng(0)
    usable = random.random((1, 200)) < 0.8
    quantity = random.poisson(0.7, (1, 200)) * 3.0 * usable
    traits = Traits(np.zeros(1, int), one(2), one(-np.inf))
    features, _ = features_after(quantity, usable, GRAINS[DAY], traits)
    for column, half_life in enumerate((2, 7, 28, 90)):
        weights = [
            open_day * 0.5 ** ((199 - day) / half_life) for day, open_day in enumerate(usable[0])
        ]
        mean = np.average(quantity[0], weights=weights)
        assert features.quantity[0, column] == pytest.approx(mean)
        assert features.occurrence[0, column] == pytest.approx(
            np.average(quantity[0] > 0, weights=weights)
        )
    variance = np.average((quantity[0] - mean) ** 2, weights=weights)
    assert features.dispersion[0, 1] == pytest.approx(variance / mean)


@pytest.mark.parametrize(("by_worth", "dearness"), [(-0.3, 0), (0.3, 0.09)])
def test_the_loss_is_the_penalised_likelihood_and_its_gradient_is_its_slope(by_worth, dearness):
    random = np.random.default_rng(0)
    rates, terms = random.uniform(0.1, 3, (50, 8)), random.normal(size=(50, len(COLUMNS)))
    design = Design(rates, terms, random.uniform(1, 4, 50), np.full(50, 7.0), np.full(50, 5.0))
    weight = random.uniform(0.5, 1.5, 50)
    parameters, outcome = random.normal(0, 0.2, PARAMETERS), random.poisson(9, 50) * 1.0
    parameters[WORTH_IN_SPREAD], outcome[:9] = by_worth, 0
    value, gradient = loss(parameters, design, outcome, weight, 15)
    counts = design.predict(parameters)
    each = nbinom.logpmf(outcome, counts.mean / counts.phi, 1 / (1 + counts.phi))
    likelihood = (each + gammaln(outcome + 1)) @ weight
    assert 50 * (value - dearness) == pytest.approx(15 * parameters @ parameters - likelihood)
    slope = approx_fprime(parameters, lambda place: loss(place, design, outcome, weight, 15)[0])
    assert gradient == pytest.approx(slope, abs=1e-4)


def test_a_trial_on_a_few_samples_leads_to_the_same_fit_in_fewer_passes_over_all(monkeypatch):
    random, rows = np.random.default_rng(0), 5000
    rates, terms = random.uniform(0.1, 3, (rows, 8)), random.normal(size=(rows, len(COLUMNS)))
    design = Design(rates, terms, random.uniform(1, 4, rows), np.full(rows, 7.0), np.full(rows, 50))
    true = design.predict(random.normal(0, 0.15, PARAMETERS))
    outcome = random.negative_binomial(true.mean / true.phi, 1 / (1 + true.phi)) * 1.0

    def fitted(trial_samples):
        monkeypatch.setattr(fitting, "TRIAL_SAMPLES", trial_samples)
        with mock.patch.object(fitting, "loss", wraps=loss) as counted:
            found = fitting._optimise(design, outcome, np.ones(rows), 15)
        passes = sum(len(call.args[2]) == rows for call in counted.call_args_list)
        return design.predict(found.parameters).mean, passes

    (direct, many), (after_a_trial, fewer) = fitted(rows), fitted(1000)
    assert after_a_trial == pytest.approx(direct, rel=2e-3)
    assert fewer < many
