"""Sample an assessment's inputs, and carry the draws through the food chain."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from bayes_secpois.analyses.derive import labels
from bayes_secpois.analyses.derive.case import Case
from bayes_secpois.analyses.derive.checks import UNDETERMINED
from bayes_secpois.analyses.derive.draws import Draws
from bayes_secpois.analyses.derive.standards import Standards, standards
from bayes_secpois.arrays import Value
from bayes_secpois.guidance.exposure import Dependence
from bayes_secpois.inference.fit import Convergence, Fit


@dataclass(frozen=True)
class Posterior:
    case: Case
    draws: Draws

    @property
    def solved(self) -> dict[str, Dependence]:
        dependences = self.draws.dependences.items()
        return {name: d for name, d in dependences if self.case.factors[name].solve}

    @property
    def log(self) -> dict[str, Value]:
        """All that `evaluate` needs: log10 of each input, and the slopes that are solved on."""
        return self.draws.log | {f"{name} slope": d.slope for name, d in self.solved.items()}

    def rests_on(self, standard: str, factor: str) -> bool:
        group = labels.split(standard)[0]
        if self.case.factors[factor].slot.medium == "soil":
            return group == "terrestrial"
        return group in ("freshwater", "marine", "human") and standard != "human_fish"

    def evaluate(self, log: Mapping[str, Value]) -> Standards:
        dependences: dict[str, dict[str, Dependence]] = {"water": {}, "soil": {}}
        for name, d in self.solved.items():
            medium = self.case.factors[name].slot.medium or ""
            dependences[medium][name] = Dependence(log[f"{name} slope"], d.log_centre)
        found = standards(self.case.chain, natural(log), dependences)
        for name, d in self.solved.items():
            if np.mean(d.slope <= -1) > UNDETERMINED:
                for standard in [s for s in found.values if self.rests_on(s, name)]:
                    del found.values[standard]
                    found.omitted[standard] = f"the slope of {name} leaves it undetermined"
        return found


def natural(log: Mapping[str, Value]) -> dict[str, Value]:
    return {name: np.exp(np.log(10) * value) for name, value in log.items()}


def sample(
    case: Case, seed: int, earlier: Mapping[str, Fit]
) -> tuple[tuple[Posterior, Standards], Convergence]:
    # Imported here, because they load PyMC.
    from bayes_secpois.analyses.derive.factor_draws import draw_factors
    from bayes_secpois.analyses.derive.threshold_draws import draw_threshold
    from bayes_secpois.inference.sampler import Sampler, until_converged

    def attempt(sampler: Sampler) -> tuple[tuple[Posterior, Standards], dict[str, Value]]:
        posterior = Posterior(case, draws := Draws())
        draw_factors(sampler, case, draws)
        draw_threshold(sampler, case, draws)
        found = posterior.evaluate(posterior.log)
        others = {name: q.draws for name, q in draws.parameters.items() if q.draws is not None}
        return (posterior, found), natural(draws.log) | others | found.values

    return until_converged(attempt, seed, earlier, quick=not case.models)
