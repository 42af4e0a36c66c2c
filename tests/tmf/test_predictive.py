"""The density of a left-out species, against the joint normal of all samples."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from bayes_secpois.analyses.tmf.simulate import simulate_food_web
from bayes_secpois.analyses.tmf.source import PRIORS
from bayes_secpois.inference.censoring import log_between
from bayes_secpois.inference.food_web_predictive import log_densities

VALUES = {
    "web_species_sd": 0.3,
    "web_local_sd": 0.1,
    "web_site_sd": 0.2,
    "web_sample_sd": 0.15,
    "position_sd": 0.2,
    "within_slope": 0.0,
    "normalisation_exponent": 0.0,
}


def joint(design):
    of, several = design.population, design.sites > 1
    site, species = design.site[of], design.species[of]
    x = design.position[of] - design.site_position[site]
    same_site = site[:, None] == site
    covariance = (
        100 * same_site
        + np.outer(x, x) * (0.7**2 + several * 0.2**2 * same_site)
        + 0.3**2 * (species[:, None] == species)
        + several * 0.1**2 * (of[:, None] == of)
        + (0.15**2 + 0.01**2) * np.eye(len(of))
    )
    return design.site_concentration[site], covariance


def densities(design):
    draws = {name: np.array([value]) for name, value in VALUES.items()}
    draws |= {"positions": design.position[None], "means": np.zeros((1, len(design.site)))}
    return log_densities(design, draws, PRIORS["log_tmf"], np.random.default_rng(1))[0]


@pytest.mark.parametrize("tmf", [3, [2, 3, 4]])
def test_exact_values_give_the_conditional_normal(read, tmf):
    table = simulate_food_web(np.random.default_rng(1), tmf=tmf, samples=[1, 2, 3, 1, 4, 2, 2, 3])
    design = read(table).design
    mean, covariance = joint(design)

    def log_density(rows):
        normal = stats.multivariate_normal(mean[rows], covariance[np.ix_(rows, rows)])
        return normal.logpdf(design.low[rows])

    species = design.species[design.population]
    expected = [log_density(species >= 0) - log_density(species != j) for j in range(8)]
    assert densities(design) == pytest.approx(expected, abs=1e-6)


def test_a_species_of_non_detects_gives_the_normal_probability(read):
    design = read(simulate_food_web(np.random.default_rng(1), samples=3)).design
    own = design.species[design.population] == 0
    design = replace(design, low=np.where(own, -np.inf, design.low))
    mean, covariance = joint(design)
    gain = np.linalg.solve(covariance[~own][:, ~own], covariance[~own][:, own]).T
    given_others = stats.multivariate_normal(
        mean[own] + gain @ (design.high - mean)[~own],
        covariance[own][:, own] - gain @ covariance[~own][:, own],
        seed=1,
    )
    assert np.exp(densities(design)[0]) == pytest.approx(
        given_others.cdf(design.high[own]), abs=1e-4
    )


def test_probabilities_keep_their_precision_in_both_tails():
    low, high = np.array([-np.inf, 30, -1]), np.array([-30, np.inf, 1])
    expected = [stats.norm.logcdf(-30)] * 2 + [np.log(0.682689492)]
    assert log_between(low, high) == pytest.approx(expected)
