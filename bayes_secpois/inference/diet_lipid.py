"""Dietary BMFs against diet lipid and feeding rate, as a linear mixed model.

    log10 BMF_kgL = level + (γ + γ_species)·log10 lipid + (β + β_species)·log10 ration
                    + species + study + residual

Both predictors are centred on the tests' means. A convention fixes γ for every species.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from bayes_secpois.arrays import Floats, Value
from bayes_secpois.inference.mixed import MixedFit, fit_mixed
from bayes_secpois.inference.mixed_design import MixedModel, Observation
from bayes_secpois.inference.priors import Priors
from bayes_secpois.inference.sampler import Sampler
from bayes_secpois.inputs.dietary_bmfs import DietaryTests

# Parameters go by the names of their priors.
LEVEL, LIPID, RATION = "log_dietary_bmf", "diet_lipid_exponent", "feeding_rate_exponent"
SPECIES, STUDY, RESIDUAL = "dietary_species_sd", "dietary_study_sd", "dietary_residual_sd"
# Published BMFs have two or three digits, so equal values do not mean that there is no scatter.
ROUNDING_SD = 0.01


def _centred(value: Value, tested: Floats) -> Floats:
    return np.asarray(np.log10(value) - np.log10(tested).mean())


def _specify(tests: DietaryTests, exponent: float | None, priors: Priors) -> MixedModel:
    lipid = _centred(tests.diet_lipid, tests.diet_lipid)
    predictors = {RATION: _centred(tests.feeding_rate, tests.feeding_rate)}
    if exponent is None:
        predictors[LIPID] = lipid
    groups = {SPECIES: tests.species} | ({STUDY: tests.studies} if tests.studies else {})
    # The grouping with more levels comes first, to be integrated out.
    order = sorted(groups, key=lambda name: -len(set(groups[name])))
    spec = MixedModel(
        {name: (priors[name]["mean"], priors[name]["sd"]) for name in (LEVEL, *predictors)},
        {name: (0.0, priors[name]["scale"]) for name in (*groups, RESIDUAL)},
    )
    for i, species in enumerate(tests.species):
        terms = {LEVEL: 1.0}
        for name, values in predictors.items():
            terms[name] = terms[f"{name}[{species}]"] = float(values[i])
            spec.coefficients[f"{name}[{species}]"] = (0.0, priors["species_exponents"]["sd"])
        fixed = (exponent or 0.0) * lipid[i]
        levels = [(name, groups[name][i]) for name in order]
        low, high = tests.low[i] - fixed, tests.high[i] - fixed
        spec.rows.append(Observation(low, high, terms, RESIDUAL, levels, own_sd=ROUNDING_SD))
    return spec


@dataclass(frozen=True, eq=False)
class LipidFit:
    tests: DietaryTests
    exponent: float | None  # None where it is estimated
    spec: MixedModel
    mixed: MixedFit

    @property
    def draws(self) -> Mapping[str, Floats]:
        return self.mixed.draws

    def typical(self, diet_lipid: float, ration: float) -> Floats:
        """BMF_kgL at the centre of species and studies."""
        exponent = self.draws[LIPID] if self.exponent is None else self.exponent
        return 10 ** (
            self.draws[LEVEL]
            + exponent * _centred(diet_lipid, self.tests.diet_lipid)
            + self.draws[RATION] * _centred(ration, self.tests.feeding_rate)
        )

    def new_study(self, diet_lipid: float, ration: float, sampler: Sampler) -> Floats:
        """BMF_kgL as one more test would find it, in a new study and species."""
        distances = {RATION: _centred(ration, self.tests.feeding_rate)}
        if self.exponent is None:
            distances[LIPID] = _centred(diet_lipid, self.tests.diet_lipid)
        species = self.tests.species[0]
        variance = sum(self.draws[name] ** 2 for name in self.spec.spreads) + sum(
            (self.spec.coefficients[f"{name}[{species}]"][1] * distance) ** 2
            for name, distance in distances.items()
        )
        scatter = np.sqrt(variance) * sampler.normal("new dietary test")
        return np.asarray(self.typical(diet_lipid, ration) * 10**scatter)

    def species_exponent(self, name: str, species: str) -> Floats:
        return self.draws[name] + self.draws[f"{name}[{species}]"]


def fit_lipid(
    sampler: Sampler, tests: DietaryTests, exponent: float | None, priors: Priors
) -> LipidFit:
    spec = _specify(tests, exponent, priors)
    return LipidFit(tests, exponent, spec, fit_mixed(sampler, spec))
