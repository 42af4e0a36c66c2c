"""What a concentration means for the species that a standard protects."""

from typing import Any

import numpy as np

from bayes_secpois.analyses.derive.labels import split
from bayes_secpois.arrays import Floats, Value
from bayes_secpois.errors import InputError
from bayes_secpois.inference.ssd_likelihood import log_cdf, quantile
from bayes_secpois.results.result import Result


def _prefix(name: str) -> str:
    group, medium, _ = split(name)
    if group not in ("direct", "pooled"):
        return "species"
    return f"{group}_{'soil' if medium == 'soil' else 'water'}"


def has_fraction_affected(result: Result, name: str) -> bool:
    """Whether an SSD stands behind the standard, in proportion to it."""
    return (
        name in result.posterior
        and not name.startswith("human")
        and f"{_prefix(name)}_mean" in result.posterior
        and name not in result.settings.get("solved_for_exposure", ())
    )


def fraction_affected(
    result: Result, name: str, concentration: Value, draws: Any = slice(None)
) -> Floats:
    """Draws of the fraction of species above their no-effect level at a concentration.

    `draws` selects from the flattened draws; they lie along the last axis.
    """
    if not has_fraction_affected(result, name):
        raise InputError(f"{name} does not rest on a species sensitivity distribution.")

    def flat(variable: str) -> Floats:
        return np.asarray(result.posterior[variable].values.ravel()[draws])

    _, medium, suffix = split(name)
    if suffix:
        name = name.removesuffix(f"_{suffix}")
        concentration = np.maximum(concentration - flat(f"background_{medium}"), 1e-300)
    # Every standard is the HC5 times a factor, so distance from it is distance from the HC5.
    distance = np.log10(concentration / flat(name)) / flat(f"{_prefix(name)}_sd")
    distribution = result.settings["distribution"]
    return np.exp(log_cdf(distribution, quantile(distribution, 0.05) + distance))
