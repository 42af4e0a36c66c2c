"""Tables of factors as one mixed model.

log value = mean + study + species + residual
            + log TMF * (trophic level - 4)      field BAFs with levels
            + slope * (log exposure - its mean)  tables with exposures
"""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from bayes_secpois.analyses.derive.factors import Factor
from bayes_secpois.guidance.accumulation import FISH_LEVEL
from bayes_secpois.inference.mixed_design import MixedModel, Observation
from bayes_secpois.inference.priors import Priors

_WORDS = {"study_sd": "studies", "species_effect_sd": "species", "residual_sd": "rows"}


@dataclass(frozen=True)
class Spread:
    """One sampled SD. Groupings that split a table alike cannot be told apart, and share one."""

    name: str
    priors: Sequence[str]
    scale: float
    site_share: float  # of its variance: the part that a new ecosystem would draw afresh

    @property
    def between(self) -> str:
        return " and ".join(_WORDS[name] for name in self.priors)


def _partition(names: Sequence[Hashable]) -> tuple[int, ...]:
    """Each row's group, as the first row of it. A row without a name is a group of its own."""
    first: dict[Hashable, int] = {}
    return tuple(i if name is None else first.setdefault(name, i) for i, name in enumerate(names))


def add_table(spec: MixedModel, name: str, factor: Factor, priors: Priors) -> list[Spread]:
    rows, singles = factor.rows, tuple(range(len(factor.rows)))
    groupings = {"residual_sd": singles, "study_sd": _partition([row.study for row in rows])}
    # Where trophic levels are given, they are what tells the species apart.
    if any(row.species for row in rows) and not factor.has_levels:
        groupings["species_effect_sd"] = _partition([row.species for row in rows])
    spreads = {}
    for partition in sorted(dict.fromkeys(groupings.values()), key=lambda p: -len(set(p))):
        merged = [prior for prior, groups in groupings.items() if groups == partition]
        variances = {prior: priors[prior]["scale"] ** 2 for prior in merged}
        total = sum(variances.values())
        site_share = 1 - variances.get("species_effect_sd", 0.0) / total
        spreads[partition] = Spread(f"{name} {merged[0]}", merged, math.sqrt(total), site_share)
    spec.spreads |= {spread.name: (0.0, spread.scale) for spread in spreads.values()}

    spec.coefficients[name] = priors[factor.slot.prior]["mean"], priors[factor.slot.prior]["sd"]
    if exposures := factor.log_exposures:
        slope = priors["exposure_slope"]
        spec.coefficients[f"{name} exposure"] = slope["mean"], slope["sd"]
    for i, row in enumerate(rows):
        terms, level_sd = {name: 1.0}, 0.0
        if row.trophic_level is not None:
            terms["tmf"], stated = row.trophic_level - FISH_LEVEL, row.trophic_level_sd
            level_sd = priors["trophic_level"]["sd"] if stated is None else stated
        if row.log_exposure is not None:
            terms[f"{name} exposure"] = row.log_exposure - float(np.mean(exposures))
        spec.rows.append(
            Observation(
                *row.value.log_bounds,
                terms,
                spreads[singles].name,
                [(s.name, groups[i]) for groups, s in spreads.items() if groups != singles],
                own_sd=max(row.sd_log10, priors["rounding"]["sd"], 1e-4),
                predictor_sd=level_sd,
            )
        )
    return list(spreads.values())
