"""Which normalisation the data support.

Normalising subtracts a known number from each log concentration, which leaves its density as it
is. So every candidate's score is that of the same wet-weight values, and scores can be compared.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bayes_secpois.analyses.tmf.fitted import Fitted
from bayes_secpois.analyses.tmf.selection import weight
from bayes_secpois.analyses.tmf.source import Samples
from bayes_secpois.inference.food_web_predictive import LeaveOneOut, leave_species_out
from bayes_secpois.inference.sampler import Sampler
from bayes_secpois.phrases import listed
from bayes_secpois.results.records import Check, Listing, Quantity, quantiles

# A candidate is worse when it trails by this many standard errors, and by this much in all.
_STANDARD_ERRORS = 2
_LEAST_DIFFERENCE = 4
_LEAST_EFFECTIVE_DRAWS = 50


@dataclass(frozen=True, eq=False)
class Comparison:
    fixed: Mapping[str, Fitted]  # by normalisation
    free: Mapping[str, Fitted]  # by the fraction whose exponent is estimated
    scores: Mapping[str, LeaveOneOut]  # of the fixed

    @property
    def best(self) -> str:
        return max(self.scores, key=lambda name: self.scores[name].scores.sum())

    def behind(self, name: str) -> tuple[float, float]:
        """How far a candidate's score trails the best, and the standard error of that."""
        gaps = self.scores[self.best].scores - self.scores[name].scores
        return float(gaps.sum()), float(np.sqrt(len(gaps)) * gaps.std(ddof=1))

    @property
    def rivals(self) -> list[str]:
        """The candidates that the data cannot tell from the best."""
        gaps = {name: self.behind(name) for name in self.fixed if name != self.best}
        return [
            name
            for name, (gap, error) in gaps.items()
            if gap < max(_STANDARD_ERRORS * error, _LEAST_DIFFERENCE)
        ]

    @property
    def verdict(self) -> str:
        if self.rivals:
            return (
                f"The data cannot tell {self.best} from {' or '.join(self.rivals)} weight. The TMF "
                f"given first is on {weight(self.best)}, which scores best; choose between them by "
                "what is known of the substance."
            )
        others = " or ".join(name for name in self.fixed if name != self.best)
        return (
            f"The data support {weight(self.best)}: it predicts a species that was left out "
            f"better than {others} weight."
        )

    @property
    def checks(self) -> list[Check]:
        species = np.unique([p.species for p in self.fixed[self.best].samples.modelled])
        draws = np.min([score.effective_draws for score in self.scores.values()], axis=0)
        shaky = [str(name) for name in species[draws < _LEAST_EFFECTIVE_DRAWS]]
        return [
            Check("normalisation", "unknown" if self.rivals else "pass", self.verdict),
            Check(
                "leave_one_out",
                "warn" if shaky else "pass",
                f"The scores are rough for {listed(shaky)}, on which the fit leans heavily. Trust "
                "the exponents more than the ranking."
                if shaky
                else f"Each left-out species rests on {draws.min():.0f} effective draws or more.",
            ),
        ]

    @property
    def quantities(self) -> dict[str, Quantity]:
        tmfs = {
            f"tmf_{name}": Quantity(
                f"TMF on {weight(name)}", "", fit.samples.guidance, 10**fit.typical
            )
            for name, fit in self.fixed.items()
        }
        return tmfs | {
            f"{name}_exponent": Quantity(
                f"Exponent of {name} content (0: none, 1: normalise)",
                "",
                None,
                fit.draws["normalisation_exponent"],
            )
            for name, fit in self.free.items()
        }

    @property
    def listing(self) -> Listing:
        rows = []
        for name in sorted(self.fixed, key=self.behind):
            (gap, error), fit = self.behind(name), self.fixed[name]
            status = "best" if name == self.best else "close" if name in self.rivals else "worse"
            rows.append(
                {
                    "normalisation": name,
                    "verdict": status,
                    "elpd": round(float(self.scores[name].scores.sum()), 1),
                    "behind": round(gap, 1),
                    "se": round(error, 1),
                    "guidance": fit.samples.guidance,
                    **quantiles(10**fit.typical),
                    "p_above_1": float(np.mean(fit.typical > 0)),
                }
            )
        rows += [
            {
                "normalisation": f"{name}, free exponent",
                **quantiles(10**fit.typical),
                "p_above_1": float(np.mean(fit.typical > 0)),
            }
            for name, fit in self.free.items()
        ]
        headers = {
            "normalisation": "Weight",
            "verdict": "Verdict",
            "elpd": "Score",
            "behind": "Behind",
            "se": "SE",
            "guidance": "Guidance",
            "median": "TMF",
            "lower": "5%",
            "upper": "95%",
            "p_above_1": "P(TMF > 1)",
        }
        note = "Score: the log predictive density of each species when it is left out, summed."
        return Listing("Normalisations", headers, rows, note)


def compare(candidates: Sequence[Samples], sampler: Sampler) -> Comparison:
    fixed = {samples.normalisation: samples.fit(sampler) for samples in candidates}
    free = {}
    if "wet" in fixed:
        wet = fixed["wet"].samples
        for name in fixed:
            if name != "wet":
                design = replace(wet.design, log_fraction=wet.log_factors(name, "wet"))
                free[name] = Fitted.of(wet, design, sampler)
    prior = candidates[0].all_priors["log_tmf"]
    scores = {
        name: leave_species_out(fit.design, fit.draws, prior, sampler.rng("leave one out"))
        for name, fit in fixed.items()
    }
    return Comparison(fixed, free, scores)
