"""How well the food-web model predicts a species that it has not seen. NumPy only.

Plain importance sampling fails when a whole species is left out, because its own effect and the
line both lean on it. Here every intercept, slope and effect is integrated out, so the weights
only have to correct the spreads, the positions and the slope within species.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from bayes_secpois.arrays import Floats
from bayes_secpois.inference.censoring import log_between, normal_scores
from bayes_secpois.inference.food_web_design import (
    INTERCEPT_SD,
    LEAST_SD,
    Design,
    Indices,
)
from bayes_secpois.inference.priors import Prior

_DRAWS = 1000
_MOST_NUMBERS = 4_000_000  # in one array
_GRID = np.linspace(-7, 7, 71)
_LOG_GRID_WEIGHTS = special.log_softmax(-(_GRID**2) / 2)


@dataclass(frozen=True, eq=False)
class LeaveOneOut:
    """By species: the log predictive density of its samples, and the draws it rests on."""

    scores: Floats
    effective_draws: Floats


def thinned(draws: Mapping[str, Floats], count: int) -> dict[str, Floats]:
    """About `count` draws, with the chains joined."""
    step = max(1, draws["log_tmf"].size // count)
    return {name: v.reshape(-1, *v.shape[2:])[::step] for name, v in draws.items()}


def sample_parts(design: Design, draws: Mapping[str, Floats]) -> tuple[Floats, Floats]:
    """By draw and sample: the expected departure from its population's mean, and its SD."""
    within, gap = draws["within_slope"][:, None], design.position - draws["positions"]
    shift = within * (design.offset + design.paired * gap[:, design.population])
    shift += draws["normalisation_exponent"][:, None] * design.covariate
    isotope_sd = draws["position_sd"][:, None]
    variance = draws["web_sample_sd"][:, None] ** 2 + LEAST_SD**2
    return shift, np.sqrt(variance + design.unpaired * (within * isotope_sd) ** 2)


def leave_species_out(
    design: Design, draws: Mapping[str, Floats], log_tmf: Prior, rng: np.random.Generator
) -> LeaveOneOut:
    """Leave out each species' concentrations in turn, at all sites together."""
    draws = thinned(draws, _DRAWS)
    batch = max(1, _MOST_NUMBERS // max(len(design.site) ** 2, len(design.low)))
    densities = np.concatenate(
        [
            log_densities(design, {k: v[i : i + batch] for k, v in draws.items()}, log_tmf, rng)
            for i in range(0, len(draws["log_tmf"]), batch)
        ]
    )
    # Truncated as Ionides (2008) proposes, so that no single draw decides a score.
    cap = special.logsumexp(-densities, axis=0) - np.log(len(densities)) / 2
    weights = special.log_softmax(np.minimum(-densities, cap), axis=0)
    return LeaveOneOut(
        special.logsumexp(weights + densities, axis=0), 1 / np.exp(2 * weights).sum(axis=0)
    )


def log_densities(
    design: Design, draws: Mapping[str, Floats], log_tmf: Prior, rng: np.random.Generator
) -> Floats:
    """By draw and species: the log density of its samples, given those of all other species."""
    of, (shift, sd) = design.population, sample_parts(design, draws)
    low, high = design.low - shift, design.high - shift
    means = draws["means"][:, of]
    values = means + sd * normal_scores(low, high, means, sd, rng)
    members = (of[:, None] == np.arange(len(design.site))).astype(float)
    noise = 1 / (sd**-2 @ members)
    observed = (values / sd**2) @ members * noise
    prior_mean, covariance = _prior_of_means(design, draws, log_tmf)
    precision = np.linalg.inv(covariance + noise[:, :, None] * np.eye(len(design.site)))
    pull = np.einsum("dij,dj->di", precision, observed - prior_mean)
    densities = []
    for species in np.unique(design.species):
        own = np.flatnonzero(design.species == species)
        spread = np.linalg.inv(precision[:, own[:, None], own])
        mean = observed[:, own] - np.einsum("dij,dj->di", spread, pull[:, own])
        spread -= noise[:, own, None] * np.eye(len(own))
        rows = [np.flatnonzero(of == population) for population in own]
        densities.append(_density_of_species(mean, spread, rows, low, high, sd))
    return np.stack(densities, axis=1)


def _prior_of_means(
    design: Design, draws: Mapping[str, Floats], log_tmf: Prior
) -> tuple[Floats, Floats]:
    """Mean and covariance of the populations' log concentrations, before any is seen."""
    levels = draws["positions"] - design.site_position[design.site]
    same_site, same_species = (group[:, None] == group for group in (design.site, design.species))
    species, local, site = (
        draws[f"web_{name}_sd"][:, None, None] ** 2 for name in ("species", "local", "site")
    )
    several = design.sites > 1
    slopes = log_tmf["sd"] ** 2 + several * site * same_site
    covariance = slopes * levels[:, :, None] * levels[:, None, :] + INTERCEPT_SD**2 * same_site
    covariance += species * same_species + several * local * np.eye(len(design.site))
    return design.site_concentration[design.site] + log_tmf["mean"] * levels, covariance


def _density_of_species(
    mean: Floats, covariance: Floats, rows: list[Indices], low: Floats, high: Floats, sd: Floats
) -> Floats:
    """Take the species' sites in turn, each informing the next.

    Exact, but that a site with censored values passes on only a mean and a variance.
    """
    total = np.zeros(len(mean))
    for i, own in enumerate(rows):
        variance = np.maximum(covariance[:, i, i], 1e-10)
        density, new_mean, new_variance = _observe(
            mean[:, i], variance, low[:, own], high[:, own], sd[:, own]
        )
        gain = covariance[:, :, i] / variance[:, None]
        mean = mean + gain * (new_mean - mean[:, i])[:, None]
        change = (new_variance - variance)[:, None, None]
        covariance = covariance + change * gain[:, :, None] * gain[:, None, :]
        total += density
    return total


def _observe(
    mean: Floats, variance: Floats, low: Floats, high: Floats, sd: Floats
) -> tuple[Floats, Floats, Floats]:
    """The log density of one population's samples, and its mean's mean and variance after them."""
    exact = low[0] == high[0]
    away, weight = low[:, exact] - mean[:, None], sd[:, exact] ** -2
    shrink, pull = 1 + variance * weight.sum(axis=1), (weight * away).sum(axis=1)
    variance = variance / shrink
    mean = mean + variance * pull
    density = (np.log(weight / (2 * np.pi)) - weight * away**2).sum(axis=1) / 2
    density += (variance * pull**2 - np.log(shrink)) / 2
    if exact.all():
        return density, mean, variance
    grid = mean[:, None] + np.sqrt(variance)[:, None] * _GRID
    mass = _LOG_GRID_WEIGHTS + sum(
        log_between((low[:, [i]] - grid) / sd[:, [i]], (high[:, [i]] - grid) / sd[:, [i]])
        for i in np.flatnonzero(~exact)
    )
    share = special.softmax(mass, axis=1)
    mean = (share * grid).sum(axis=1)
    variance = (share * (grid - mean[:, None]) ** 2).sum(axis=1)
    return density + special.logsumexp(mass, axis=1), mean, variance
