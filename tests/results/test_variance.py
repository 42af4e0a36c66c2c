"""Shapley effects and the value of a measurement, on cases with known answers."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from bayes_secpois.results.variance import expected_widths, shapley_shares


def shares(components, function, seed=1):
    sources = list("abc")[: components.shape[1]]
    found = shapley_shares(
        components, sources, lambda x: {"y": function(x)}, np.random.default_rng(seed)
    )
    return list(found["y"].values())


def normal(covariance):
    return np.random.default_rng(0).multivariate_normal(
        np.zeros(len(covariance)), covariance, 16000
    )


@pytest.mark.parametrize("rho", [-0.6, 0, 0.8])
def test_correlated_sources(rho):
    # For y = a + 2b: a explains (1 + 2 rho)^2 alone, and 1 - rho^2 once b is known.
    first = ((1 + 2 * rho) ** 2 + 1 - rho**2) / 2 / (5 + 4 * rho)
    found = shares(
        normal([[1, rho, 0], [rho, 1, 0], [0, 0, 1]]), lambda x: x[..., 0] + 2 * x[..., 1]
    )
    assert found == approx([first, 1 - first, 0], abs=0.02)


def test_a_switching_minimum():
    # min(a, b) has variance 1 - 1/pi, shared equally; c adds 1.
    found = shares(normal(np.eye(3)), lambda x: np.minimum(x[..., 0], x[..., 1]) + x[..., 2])
    part = (1 - 1 / np.pi) / 2
    assert found == approx(np.array([part, part, 1]) / (2 * part + 1), abs=0.02)


def test_a_pure_interaction_is_shared_equally():
    # A product has heavy tails, which make one estimate noisy: test the mean of several.
    found = [shares(normal(np.eye(2)), lambda x: x[..., 0] * x[..., 1], seed) for seed in range(8)]
    assert np.mean(found, axis=0) == approx([0.5] * 2, abs=0.03)


def test_an_output_that_rests_on_rare_draws_gets_more_pairs():
    # Like a small addition over a fixed background. Swapping a and b changes nothing.
    half = normal(np.eye(2))[:2000]
    components = np.r_[half, half[:, ::-1]]
    for seed in range(8):
        found = shares(components, lambda x: np.log1p(np.exp(x.sum(axis=-1)) / 100), seed)
        assert found == approx([0.5, 0.5], abs=0.04)


def test_one_more_normal_measurement():
    mean, other = normal(np.eye(2)).T
    targets = {"mean": mean, "other": other, "sum": mean + other}
    widths = expected_widths(targets, [(mean, 1.0)], np.random.default_rng(1))
    expected = 2 * stats.norm.ppf(0.95) * np.sqrt([0.5, 1, 1.5])
    assert [after for _, after in widths.values()] == approx(expected, rel=0.03)
