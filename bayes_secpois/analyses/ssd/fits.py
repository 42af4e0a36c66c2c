"""The fits that answer a question, and the quantities that follow from their draws."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np
from scipy import special

from bayes_secpois.analyses.ssd.question import Question, log_bounds, obstacle
from bayes_secpois.arrays import Floats, Value
from bayes_secpois.inference.sampler import Sampler
from bayes_secpois.inference.sensitivity_distribution import (
    Distribution,
    SpeciesValues,
    SsdDraws,
    fit_ssd,
)
from bayes_secpois.inference.ssd_likelihood import (
    DISTRIBUTIONS,
    log_cdf,
    log_likelihood,
    p_first_model,
)
from bayes_secpois.inputs.species_values import Species


@dataclass(frozen=True)
class Fits:
    chosen: SsdDraws
    by_distribution: Mapping[str, SsdDraws]
    by_group: Mapping[str, SsdDraws]  # without the groups that cannot be fitted


def hc_name(percent: float) -> str:
    return f"hc{percent:g}".replace(".", "_")


def affected_name(concentration: float) -> str:
    return f"affected_at_{concentration:g}".replace(".", "_").replace("+", "")


def fit_all(question: Question, sampler: Sampler) -> tuple[Fits, dict[str, Value]]:
    """The fits, and all that is reported from them, on scales that cannot overflow."""

    def fit(species: Sequence[Species], distribution: str) -> SsdDraws:
        values = SpeciesValues.without_errors(*log_bounds(species))
        return fit_ssd(sampler, values, cast(Distribution, distribution), question.sigma_prior)

    both = {name: fit(question.species, name) for name in DISTRIBUTIONS}
    groups = {
        name: fit(species, question.distribution)
        for name, species in question.groups.items()
        if not obstacle(species, question.sigma_prior)
    }
    chosen = both[question.distribution]
    reported: dict[str, Value] = {"species_sd": chosen.sigma}
    named = {"": chosen} | {f" of group {name}": draws for name, draws in groups.items()}
    for suffix, draws in named.items():
        reported |= {hc_name(p) + suffix: draws.log_hc(p / 100) for p in question.percents}
        for at in question.concentrations:
            reported[affected_name(at) + suffix] = (np.log10(at) - draws.mu) / draws.sigma
    reported |= {f"{name} hc5": draws.log_hc(0.05) for name, draws in both.items()}
    return Fits(chosen, both, groups), reported


def hc(draws: SsdDraws, percent: float) -> Floats:
    # Two species under the reference prior leave tails that reach beyond a float.
    return 10 ** np.clip(draws.log_hc(percent / 100), -300, 300)


def percent_affected(draws: SsdDraws, concentration: float) -> Floats:
    z = (np.log10(concentration) - draws.mu) / draws.sigma
    return 100 * np.exp(log_cdf(draws.distribution, z))


def probabilities(question: Question, fits: Fits) -> dict[str, float]:
    """The posterior probability of each distribution, from even odds."""
    low, high = log_bounds(question.species)
    first, second = DISTRIBUTIONS

    def log_ratio(draws: SsdDraws) -> Floats:
        point = low, high, draws.mu[..., None], draws.sigma[..., None]
        return log_likelihood(first, *point) - log_likelihood(second, *point)

    p = p_first_model(*(log_ratio(fits.by_distribution[name]) for name in (first, second)))
    return {first: p, second: 1 - p}


def normal_scale(draws: SsdDraws, log_values: Floats) -> Floats:
    """By draw and species, the normal score with the same rank in the SSD as each value."""
    z = (log_values - draws.mu.reshape(-1, 1)) / draws.sigma.reshape(-1, 1)
    return -np.sign(z) * special.ndtri_exp(log_cdf(draws.distribution, -np.abs(z)))
