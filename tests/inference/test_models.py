"""The two shared models against answers found by quadrature."""

import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

from bayes_secpois.inference.mixed import MixedFit, fit_mixed
from bayes_secpois.inference.mixed_design import MixedModel, Observation, mixed_arrays
from bayes_secpois.inference.mixed_residuals import mixed_residuals
from bayes_secpois.inference.sampler import until_converged
from bayes_secpois.inference.sensitivity_distribution import MIXTURES, SpeciesValues, fit_ssd
from bayes_secpois.inference.standard_priors import PRIORS


def fitted(fit):
    def attempt(sampler):
        draws = fit(sampler)
        return draws, draws

    return until_converged(attempt, seed=1)[0]


def assert_moments(draws, grid, weights):
    """With an ESS of 1,000 the mean's SE is 0.03 SDs, and the SD's about the same."""
    weights = weights / weights.sum()
    mean = (weights * grid).sum()
    sd = np.sqrt((weights * (grid - mean) ** 2).sum())
    assert draws.mean() == approx(mean, abs=0.1 * sd)
    assert draws.std() == approx(sd, rel=0.1)


def test_the_logistic_mixture_is_the_logistic():
    x, (weight, width) = np.linspace(-15, 15, 301), MIXTURES["loglogistic"]
    mixture = special.ndtr(x[:, None] / width) @ weight
    assert mixture == approx(special.expit(x * np.pi / np.sqrt(3)), abs=3e-9)


@pytest.mark.parametrize("distribution", ["lognormal", "loglogistic"])
def test_ssd_with_errors_and_every_kind_of_censoring(distribution):
    low, high = np.array([[0, 0], [1.2, 1.2], [1.5, np.inf], [-np.inf, -0.2], [0.3, 0.9]]).T
    own = np.array([0.5, 0.1, 0.2, 0.3, 0.2])
    values = SpeciesValues(low, high, own, np.zeros((5, 0)), np.array([1, 1, 2, 1, 1]))
    draws = fitted(
        lambda s: {"hc5": fit_ssd(s, values, distribution, PRIORS["species_sd"]).log_hc(0.05)}
    )

    mu, sigma = np.meshgrid(np.linspace(-3, 4, 141), np.geomspace(0.15, 4, 100))
    shape = stats.norm() if distribution == "lognormal" else stats.logistic(0, np.sqrt(3) / np.pi)
    nodes, node_weights = special.roots_hermitenorm(30)
    weights = stats.norm.pdf(np.log(sigma / 0.65) / 0.3)
    for a, b, e, count in zip(low, high, own, values.count, strict=True):
        za, zb = ((end - mu[..., None] - e * nodes) / sigma[..., None] for end in (a, b))
        chance = shape.pdf(za) / sigma[..., None] if a == b else shape.cdf(zb) - shape.cdf(za)
        weights = weights * (chance @ node_weights) ** count
    assert_moments(draws["hc5"], mu + shape.ppf(0.05) * sigma, weights)


def test_one_species_gives_back_the_prior_on_the_spread():
    values = SpeciesValues.without_errors(np.ones(1), np.ones(1))
    draws = fitted(lambda s: {"sd": fit_ssd(s, values, "lognormal", PRIORS["species_sd"]).sigma})
    assert stats.kstest(draws["sd"].ravel(), stats.lognorm(0.3, scale=0.65).cdf).statistic < 0.04


def test_without_data_the_mixed_model_gives_back_its_priors():
    spec = MixedModel({"tmf": (0.0, 0.7), "baf": (2.0, 10.0)}, {"study": (0.0, 0.3)})
    draws = fitted(lambda sampler: fit_mixed(sampler, spec).draws)
    priors = {"tmf": stats.norm(0, 0.7), "baf": stats.norm(2, 10), "study": stats.halfnorm(0, 0.3)}
    for name, prior in priors.items():
        assert stats.kstest(draws[name].ravel(), prior.cdf).statistic < 0.04


def test_mixed_model_with_censored_rows_in_groups():
    groups = [
        [(0.1, 0.1), (0.5, 0.5), (0.3, 0.3)],
        [(0.9, 0.9), (-np.inf, 0.6)],
        [(-np.inf, -0.2), (-0.3, 0.2), (0.0, 0.0)],
        [(0.8, np.inf)],
    ]
    rows = [
        Observation(*bounds, {"mean": 1.0}, "residual", [("study", j)], own_sd=0.1)
        for j, group in enumerate(groups)
        for bounds in group
    ]
    spec = MixedModel({"mean": (0.0, 0.7)}, {"residual": (0.0, 0.3), "study": (0.0, 0.3)}, rows)
    draws = fitted(lambda sampler: fit_mixed(sampler, spec).draws)

    spreads = np.arange(0.02, 1.2, 0.04)
    mean, residual, study = np.meshgrid(np.linspace(-1, 1.6, 53), spreads, spreads)
    z = np.linspace(-4.5, 4.5, 91)
    weights = np.exp(-((mean / 0.7) ** 2 + (residual**2 + study**2) / 0.09) / 2)
    centre, sd = mean[..., None] + study[..., None] * z, np.hypot(residual, 0.1)[..., None]
    for group in groups:
        chance = np.exp(-(z**2) / 2)
        for a, b in group:
            za, zb = (a - centre) / sd, (b - centre) / sd
            exact = np.exp(-(za**2) / 2) / sd
            chance = chance * (exact if a == b else special.ndtr(zb) - special.ndtr(za))
        weights = weights * chance.sum(axis=-1)
    for name, grid in {"mean": mean, "residual": residual, "study": study}.items():
        assert_moments(draws[name], grid, weights)


def test_mixed_model_with_crossed_groups():
    rng = np.random.default_rng(0)
    study, species = np.repeat(np.arange(5), 4), rng.integers(0, 4, 20)
    y = 3 + rng.normal(0, 0.3, 5)[study] + rng.normal(0, 0.3, 4)[species] + rng.normal(0, 0.1, 20)
    rows = [
        Observation(value, value, {"mean": 1.0}, "residual", [("study", j), ("species", k)])
        for value, j, k in zip(y, study, species, strict=True)
    ]
    spreads = dict.fromkeys(("residual", "study", "species"), (0.0, 0.3))
    spec = MixedModel({"mean": (2, 10)}, spreads, rows)
    draws = fitted(lambda sampler: fit_mixed(sampler, spec).draws)

    wide = np.arange(0.02, 1.1, 0.04)
    grids = [g.ravel() for g in np.meshgrid(np.arange(0.03, 0.3, 0.01), wide, wide)]
    same = [np.eye(20), study == study[:, None], species == species[:, None]]
    covariance = 100 + sum(g[:, None, None] ** 2 * s for g, s in zip(grids, same, strict=True))
    misfit = np.linalg.solve(covariance, (y - 2)[:, None])[..., 0] @ (y - 2)
    log_weights = -(np.linalg.slogdet(covariance)[1] + misfit + sum(g**2 for g in grids) / 0.09) / 2
    for name, grid in zip(spreads, grids, strict=True):
        assert_moments(draws[name], grid, special.softmax(log_weights))


@pytest.mark.parametrize("part", [slice(None), slice(2, 5)])
def test_what_was_integrated_out_is_drawn_from_its_conditional(part):
    bounds = [(0.2, 0.2), (-np.inf, -0.4), (1.1, 1.1), (0.4, 0.4), (0.9, np.inf)]
    groups, slope, residual, study, level_sd = [0, 0, 1, 1, 1], 0.6, 0.2, 0.4, 0.3
    rows = [
        Observation(*ends, {"slope": 1.0}, "residual", [("study", j)], predictor_sd=level_sd)
        for ends, j in zip(bounds, groups, strict=True)
    ]
    spec = MixedModel({"slope": (slope, 1)}, dict.fromkeys(("residual", "study"), (0, 1)), rows)
    spec.slope, spreads = "slope", np.tile([residual, study], (4, 2500, 1))
    fit = MixedFit(mixed_arrays(spec), np.zeros((4, 2500, 1)), spreads, {})
    rng = np.random.default_rng(0)
    found = mixed_residuals(fit, rng, part)

    effect, error = rng.normal(0, study, 200_000), rng.normal(0, level_sd, 200_000)
    sd = np.hypot(residual, slope * level_sd)
    others = stats.norm.pdf(0.4, slope + effect, sd) * stats.norm.sf(0.9, slope + effect, sd)
    weights = others * stats.norm.pdf(1.1, slope * (1 + error) + effect, residual)
    assert_moments(found.expected[..., -3], slope + effect, weights)
    assert_moments(found.predictor_errors[..., -3], error, weights)
    assert_moments(found.scores[..., -3], (1.1 - slope - effect) / sd, weights)
