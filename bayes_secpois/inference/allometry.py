"""How far a tested species' daily energy expenditure (DEE) may lie from the guidance's line.

    log DEE = line + level + slope * (log weight - centre) + species effect + individual

The line's own errors, level and slope, are shared by all species of a class. Their priors, and
that of the spread between species, come from published data; a user's rates update them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bayes_secpois.arrays import Floats
from bayes_secpois.inference.mixed import fit_mixed
from bayes_secpois.inference.mixed_design import MixedModel, Observation
from bayes_secpois.inference.mixed_residuals import mixed_residuals
from bayes_secpois.inference.priors import Priors
from bayes_secpois.inference.sampler import Sampler
from bayes_secpois.inference.standard_priors import DEE_CENTRES

# The relative standard error of an SD that rests on about 80 species.
_SPREAD_ERROR = 0.08


@dataclass(frozen=True)
class Animal:
    species: str
    log_weight: float
    departure: float = 0.0  # measured log10 DEE minus the guidance's line


@dataclass(frozen=True)
class DeeErrors:
    """Each species' log10 departure is `shift + loadings @ shared normals + own_sd * normal`."""

    shift: Floats
    loadings: Floats
    own_sd: Floats


def dee_errors(
    sampler: Sampler,
    line: str,
    tested: Sequence[Animal],
    measured: Sequence[Animal],
    priors: Priors,
) -> DeeErrors:
    prior, centre, n = priors[f"dee_{line}"], DEE_CENTRES[line], len(tested)
    x = np.array([animal.log_weight - centre for animal in tested])
    if not measured:
        loadings = np.c_[np.full(n, prior["level_se"]), x * prior["slope_se"]]
        return DeeErrors(np.zeros(n), loadings, np.full(n, prior["residual_sd"]))

    between = max(prior["residual_sd"], 1e-3)
    spec = MixedModel(
        {"level": (0.0, prior["level_se"]), "slope": (0.0, prior["slope_se"])},
        {
            "species": (between, between * _SPREAD_ERROR),
            "individual": (0.0, priors["dee_individual_sd"]["scale"]),
        },
        [
            Observation(
                animal.departure,
                animal.departure,
                {"level": 1.0, "slope": animal.log_weight - centre},
                "individual",
                [("species", animal.species)],
                own_sd=max(priors["rounding"]["sd"], 1e-3),
            )
            for animal in measured
        ],
    )
    fit = fit_mixed(sampler, spec)
    draws, expected = fit.draws, mixed_residuals(fit, sampler.rng(f"{line} residuals")).expected
    departures = draws["level"][..., None] + draws["slope"][..., None] * x
    own_sd = np.full(n, np.sqrt(np.mean(draws["species"] ** 2)))
    row_of = {animal.species: row for row, animal in enumerate(measured)}
    for i, animal in enumerate(tested):
        if (row := row_of.get(animal.species)) is not None:
            along = draws["slope"] * (animal.log_weight - measured[row].log_weight)
            departures[..., i], own_sd[i] = expected[..., row] + along, 0.0
    # The posterior is all but Gaussian, so its mean and covariance carry it into the SSD.
    flat = departures.reshape(-1, n)
    variances, directions = np.linalg.eigh(np.atleast_2d(np.cov(flat.T)))
    keep = variances > 1e-10
    return DeeErrors(flat.mean(axis=0), directions[:, keep] * np.sqrt(variances[keep]), own_sd)
