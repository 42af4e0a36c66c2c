"""A food web as the arrays that its model takes. Nothing here needs PyMC.

A population is one species at one site. A position is δ15N divided by the prior's median
enrichment, or a stated trophic level: either way its unit is about one trophic level.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bayes_secpois.arrays import Floats
from bayes_secpois.inference.censoring import log_between

Indices = NDArray[np.intp]
INTERCEPT_SD = 10.0  # about the site's mean log10 concentration: all but flat
LEAST_SD = 0.01  # concentrations are rounded, so equal values do not mean no scatter


@dataclass(frozen=True, eq=False)
class Design:
    from_isotopes: bool
    scatter: float  # the sum of squares of positions within populations
    scatter_df: int
    # By population:
    site: Indices
    species: Indices
    position: Floats  # the mean of those measured
    sampling_share: Floats  # the share of the variance between samples left in that mean
    stated_variance: Floats
    # By sample:
    population: Indices
    low: Floats  # bounds on log10 concentration
    high: Floats
    offset: Floats  # its own position less its population's mean; 0 if it has none
    paired: Floats  # 1 if its own position was measured
    unpaired: Floats  # 1 if it has a position of its own that was not measured
    log_fraction: Floats | None = None  # given where the exponent is to be estimated

    @property
    def sites(self) -> int:
        return int(self.site.max()) + 1

    @property
    def face(self) -> Floats:
        """Each value, its limit, or the middle of its range."""
        low = np.where(np.isfinite(self.low), self.low, self.high)
        return (low + np.where(np.isfinite(self.high), self.high, low)) / 2

    @property
    def covariate(self) -> Floats:
        if self.log_fraction is None:
            return np.zeros(len(self.low))
        return self.log_fraction - self.log_fraction.mean()

    @property
    def site_position(self) -> Floats:
        """The position at which each site's intercept is taken."""
        return group_means(self.site, self.position, self.sites)

    @property
    def site_concentration(self) -> Floats:
        return group_means(self.site[self.population], self.face, self.sites)


def group_means(group: Indices, values: Floats, size: int, weights: Floats | None = None) -> Floats:
    """The mean of each group, and 0 for an empty one."""
    weights = np.ones(len(group)) if weights is None else weights
    totals = np.bincount(group, weights * values, size)
    return totals / np.maximum(np.bincount(group, weights, size), 1e-12)


def rough_populations(design: Design) -> tuple[Floats, Floats]:
    """Each population's rough mean, and each sample's worth as a share of an exact value.

    They only set the sampler's scale: poor estimates cost time, and cannot change the posterior.
    """
    of, size, sites = design.population, len(design.site), design.sites
    face, censored = design.face, design.low != design.high
    worth = np.ones(len(of))
    rough = mean = group_means(of, face, size)
    if not censored.any():
        return rough, worth
    detected = np.where(censored, 0.0, 1.0)
    squares = detected @ (face - group_means(of, face, size, detected)[of]) ** 2
    df = detected.sum() - len(set(of[~censored]))
    sd = np.sqrt((squares + 3 * 0.2**2) / (df + 3))
    x, value = design.position - design.site_position[design.site], face.copy()
    for _ in range(25):
        # A Newton step, in which a censored sample stands as an exact one of less worth.
        centre = mean[of][censored]
        a, b = (np.clip((e[censored] - centre) / sd, -1e3, 1e3) for e in (design.low, design.high))
        at_a, at_b = (np.exp(-(e**2) / 2 - log_between(a, b)) / np.sqrt(2 * np.pi) for e in (a, b))
        pull = at_a - at_b
        worth[censored] = np.clip(pull**2 - a * at_a + b * at_b, 1e-4, 1)
        value[censored] = centre + sd * pull / worth[censored]
        rough, count = group_means(of, value, size, worth), np.bincount(of, worth, size)
        line = group_means(design.site, mean, sites)[design.site] + x * (x @ mean) / (x @ x + 0.1)
        prior_count = sd**2 / (np.mean((mean - line) ** 2) + 0.15**2)
        mean = (count * rough + prior_count * line) / (count + prior_count)
    return rough, worth


def rough_line(design: Design, rough: Floats, count: Floats) -> dict[str, Floats]:
    """One slope for all sites, corrected for errors in position, and each population's place."""
    site, weight = design.site, count / (0.2**2 + 0.3**2 * count)
    x = design.position - group_means(site, design.position, design.sites, weight)[site]
    between_samples = (design.scatter + 0.2**2) / (design.scatter_df + 1)
    error = weight @ (design.stated_variance + design.sampling_share * between_samples)
    spread = weight @ x**2
    slope = weight @ (x * rough) / (max(spread - error, spread / 2) + 1)
    level = group_means(site, rough, design.sites, weight)[site]
    return {"rough_slope": slope, "rough_line": level + slope * x}


def species_directions(design: Design, count: Floats, slope_sd: float) -> dict[str, Floats]:
    """Turn the species' effects onto axes along which their posterior is nearly independent.

    The lines can take over a common shift or tilt of the effects, so only the prior holds those
    axes, while the data hold the others. Independent normal effects stay so under any rotation,
    so this too changes only the sampler's speed. Weights are relative to their mean.
    """
    at_site = (design.site[:, None] == np.arange(design.sites)).astype(float)
    x = design.position - design.site_position[design.site]
    species = (design.species[:, None] == np.unique(design.species)).astype(float)
    several = design.sites > 1
    weight = count / (0.2**2 + several * 0.1**2 * count) + 1e-9
    lines = np.c_[at_site, several * at_site * x[:, None], x]
    prior_sd = np.r_[np.full(design.sites, INTERCEPT_SD), np.full(design.sites, 0.2), slope_sd]
    weighted = lines.T * weight
    gain = np.linalg.solve(weighted @ lines + np.diag(prior_sd**-2), weighted)
    pull = species.T @ (np.diag(weight) - weighted.T @ gain) / weight.mean()
    # Rounded, so that noise from a change of unit cannot flip or swap the axes.
    precision, axes = np.linalg.eigh(np.round(pull @ species, 8))
    return {
        "directions": (species @ axes).T,
        "direction_pull": axes.T @ pull,
        "direction_precision": np.maximum(precision, 0),
    }
