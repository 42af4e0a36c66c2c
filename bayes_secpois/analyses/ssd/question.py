"""What is asked of an SSD, checked before anything is sampled."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bayes_secpois.arrays import Floats
from bayes_secpois.inference.priors import Prior
from bayes_secpois.inference.ssd_likelihood import spread_is_identified
from bayes_secpois.inputs.species_values import Species

NO_GROUP = "no group"


@dataclass(frozen=True)
class Question:
    species: Sequence[Species]
    unit: str
    distribution: str
    sigma_prior: Prior | None  # None stands for the reference prior
    percents: Sequence[float]
    concentrations: Sequence[float]
    by_group: bool
    combine: str

    @property
    def groups(self) -> dict[str, list[Species]]:
        """The groups that are to be fitted apart."""
        groups: dict[str, list[Species]] = {}
        for one in self.species if self.by_group else ():
            groups.setdefault(one.group or NO_GROUP, []).append(one)
        return groups


def log_bounds(species: Sequence[Species]) -> tuple[Floats, Floats]:
    low, high = np.array([one.value.log_bounds for one in species]).T
    return low, high


def obstacle(species: Sequence[Species], sigma_prior: Prior | None) -> str | None:
    """Why these species give no proper posterior, if they do not."""
    low, high = log_bounds(species)
    if np.isinf(high).all() or np.isinf(low).all():
        return f"every value is {'a lower' if np.isinf(high).all() else 'an upper'} limit"
    if sigma_prior is None and not spread_is_identified(low, high):
        return (
            "the reference prior needs two species with a value or a range, and values that differ"
        )
    return None
