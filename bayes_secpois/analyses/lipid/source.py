"""A table of dietary BMFs as a source of one BMF, under one convention."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from bayes_secpois.arrays import Floats, Value
from bayes_secpois.guidance.accumulation import geometric_mean
from bayes_secpois.guidance.dietary import at_ration
from bayes_secpois.guidance.lipid import EXPONENTS, Convention, field_bmf, on_diet
from bayes_secpois.inference.dietary_priors import PRIORS
from bayes_secpois.inference.priors import Prior, Priors
from bayes_secpois.inputs.dietary_bmfs import DietaryTests, read_tests
from bayes_secpois.inputs.options import DIET_LIPID, FEEDING_RATE, choice
from bayes_secpois.inputs.tables import ReadOptions, Table
from bayes_secpois.results.model_checks import PriorUse, predictive_check, prior_check
from bayes_secpois.results.records import Check

if TYPE_CHECKING:
    from bayes_secpois.inference.diet_lipid import LipidFit
    from bayes_secpois.inference.sampler import Sampler

NAMES: dict[Convention, str] = {
    "normalised": "lipid normalisation",
    "standardised": "5% standardisation",
}
# A diet within this factor of the tested range counts as tested.
_NEAR = 1.25


def guidance_bmf(
    tests: DietaryTests, convention: Convention, diet_lipid: float, ration: float
) -> float:
    """BMF_kgL on the given diet and ration, without sampling."""
    adjusted = at_ration(tests.bmf_kgl, tests.feeding_rate, ration)
    values = on_diet(adjusted, tests.diet_lipid, diet_lipid, convention)
    return geometric_mean(list(np.log10(np.asarray(values))), tests.species)


def table_assumptions(tests: DietaryTests) -> list[str]:
    lines = [
        "Guidance dietary BMFs are geometric means, per species and then across species, each "
        "test taken as proportional to its feeding rate. The posterior estimates that power."
    ]
    if not tests.studies:
        lines.append("The dietary BMFs name no studies, so the tests count as independent.")
    if count := int((~tests.exact).sum()):
        lines.append(
            f"Censored dietary BMFs ({count}) are fitted as bounds. Guidance values take them at "
            "their limit, and the predictive scores leave them out."
        )
    return lines


def range_check(tests: DietaryTests, diet_lipid: float, ration: float) -> Check:
    beyond = [
        f"{what} of {wanted * 100:g}% (tested: "
        + " to ".join(dict.fromkeys(f"{end * 100:g}%" for end in (tested.min(), tested.max())))
        + ")"
        for what, wanted, tested in (
            ("a diet lipid", diet_lipid, tests.diet_lipid),
            ("a ration", ration, tests.feeding_rate),
        )
        if not tested.min() / _NEAR <= wanted <= tested.max() * _NEAR
    ]
    if beyond:
        message = f"The dietary BMF is extrapolated to {' and '.join(beyond)}."
        return Check("dietary_range", "warn", message)
    return Check("dietary_range", "pass", "The chosen diet and ration are like those tested.")


def prior_uses(fit: "LipidFit", priors: Priors) -> list[PriorUse]:
    return [
        PriorUse("the " + priors[name].about.removeprefix("the "), priors[name], draws)
        for name, draws in fit.draws.items()
        if name in priors
    ]


def fit_check(fit: "LipidFit", sampler: "Sampler") -> Check:
    from bayes_secpois.inference.mixed_residuals import mixed_residuals

    rows = [f"row {row.number}" for row in fit.tests.table.kept]
    scores = mixed_residuals(fit.mixed, sampler.rng("mixed residuals")).scores
    return predictive_check("the dietary BMFs", scores, rows, "dietary_bmf_fit")


@dataclass(frozen=True, eq=False)
class DietaryBmfDraws:
    """BMF_kgL on the chosen diet and ration, by chain and draw."""

    typical: Floats
    new_study: Floats
    checks: list[Check]


@dataclass(frozen=True, eq=False)
class DietaryBmfs:
    """Dietary BMFs under one convention. The diet is the prey fish of `to_field`."""

    tests: DietaryTests
    convention: Convention
    diet_lipid: float
    ration: float
    priors: Mapping[str, Prior]

    @property
    def tables(self) -> list[Table]:
        return [self.tests.table]

    @property
    def guidance(self) -> float:
        return guidance_bmf(self.tests, self.convention, self.diet_lipid, self.ration)

    @property
    def assumptions(self) -> list[str]:
        return [
            f"The dietary BMF follows {NAMES[self.convention]}, on a diet of "
            f"{self.diet_lipid * 100:g}% lipid at a daily ration of {self.ration * 100:g}% of "
            "body weight. It is growth-corrected, so it describes fish that do not grow.",
            *table_assumptions(self.tests),
        ]

    def fit(self, sampler: "Sampler") -> DietaryBmfDraws:
        from bayes_secpois.inference.diet_lipid import fit_lipid

        fit = fit_lipid(sampler, self.tests, EXPONENTS[self.convention], self.priors)
        typical = fit.typical(self.diet_lipid, self.ration)
        priors = prior_check({"the dietary BMF": np.log(typical)}, prior_uses(fit, self.priors))
        return DietaryBmfDraws(
            typical,
            fit.new_study(self.diet_lipid, self.ration, sampler),
            [
                Check("dietary_bmf_priors", priors.status, priors.message),
                fit_check(fit, sampler),
                range_check(self.tests, self.diet_lipid, self.ration),
            ],
        )

    def to_field(
        self,
        bmf_kgl: Value,
        *,
        bcf_fish: Value,
        plankton_lipid_percent: float,
        bcf_plankton: Value | None = None,
    ) -> Value:
        """The lipid-normalised field BMF, from `guidance` or from draws. See `field_bmf`."""
        return field_bmf(
            bmf_kgl,
            self.convention,
            bcf_fish=bcf_fish,
            plankton_lipid=DIET_LIPID.check(plankton_lipid_percent, "plankton_lipid_percent") / 100,
            bcf_plankton=bcf_plankton,
            prey_lipid=self.diet_lipid,
        )

    def field_assumption(self, plankton_lipid_percent: float, bcf_plankton: Value | None) -> str:
        """What a result must say wherever it uses `to_field`."""
        return (
            "The fish BMF is modelled from dietary tests, not measured in the field (Environment "
            f"Agency 2023, Equations 9 to 12): plankton of {plankton_lipid_percent:g}% lipid, a "
            f"prey fish of {self.diet_lipid * 100:g}% and a predatory fish of 5%, all exposed "
            "through water too. Both fish have the same BCF per kg lipid"
            + (", and so has the plankton." if bcf_plankton is None else ".")
        )


def read_dietary_bmfs(
    source: Any,
    options: ReadOptions | None = None,
    *,
    convention: Convention,
    diet_lipid_percent: float = 5.0,
    feeding_rate_percent: float = 3.0,
    priors: Priors = PRIORS,
) -> DietaryBmfs:
    """Read and check the table. `priors` are resolved ones, and may hold other models' too."""
    choice("convention", convention, EXPONENTS)
    diet_lipid = DIET_LIPID.check(diet_lipid_percent, "diet_lipid_percent") / 100
    ration = FEEDING_RATE.check(feeding_rate_percent, "feeding_rate_percent") / 100
    tests = read_tests(source, options)
    unused = {"diet_lipid_exponent"} | (set() if tests.studies else {"dietary_study_sd"})
    used = {name: priors.get(name, PRIORS[name]) for name in PRIORS if name not in unused}
    return DietaryBmfs(tests, convention, diet_lipid, ration, used)
