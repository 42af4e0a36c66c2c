"""Field samples as a source of a TMF. Reading them and their guidance value need no PyMC."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from bayes_secpois.analyses.tmf import selection
from bayes_secpois.analyses.tmf.criteria import study_checks
from bayes_secpois.analyses.tmf.populations import (
    Population,
    design_of,
    find_baseline,
    gather,
    modelled,
)
from bayes_secpois.analyses.tmf.selection import weight
from bayes_secpois.errors import InputError
from bayes_secpois.guidance import trophic
from bayes_secpois.inference.food_web_design import Design
from bayes_secpois.inference.food_web_priors import PRIORS
from bayes_secpois.inference.priors import Prior, Priors
from bayes_secpois.inputs import food_web_weights as weights
from bayes_secpois.inputs.food_web import FoodWeb, Sample, read_food_web
from bayes_secpois.inputs.options import choice
from bayes_secpois.inputs.tables import ReadOptions, Table
from bayes_secpois.results.records import Check

if TYPE_CHECKING:
    from bayes_secpois.analyses.tmf.fitted import Fitted
    from bayes_secpois.inference.sampler import Sampler

_LEAST_RANGE = 0.1  # trophic levels; less is within the error of measuring δ15N


@dataclass(frozen=True, eq=False)
class Samples:
    """A food web that is ready to fit, on one normalisation."""

    web: FoodWeb
    populations: Sequence[Population]
    regressed: Sequence[Sample]  # empty where only trophic levels are wanted
    baseline: Sequence[Population]
    basis: str
    normalisation: str
    all_priors: Priors
    choices: Sequence[str]  # what was decided for the user while reading

    @property
    def tables(self) -> list[Table]:
        return self.web.tables

    @property
    def step(self) -> float:
        """The rise in δ15N, or in a stated level, from one trophic level to the next."""
        return self.all_priors["enrichment"]["median"] if self.web.from_isotopes else 1.0

    @cached_property
    def modelled(self) -> list[Population]:
        return modelled(self.populations, self.regressed)

    @cached_property
    def sites(self) -> list[str]:
        return list(dict.fromkeys(p.site for p in self.modelled))

    def log_factors(self, source: str, target: str) -> np.ndarray:
        powers = weights.conversion(self.tables[0], source, target)
        return np.array([weights.log_factor(s.row, powers) for s in self.regressed], dtype=float)

    @cached_property
    def design(self) -> Design:
        factors = self.log_factors(self.basis, self.normalisation)
        enrichment = self.step if self.web.from_isotopes else None
        return design_of(self.populations, self.regressed, factors, enrichment)

    @cached_property
    def ranges(self) -> dict[str, float]:
        """The trophic levels between each site's lowest and highest species."""
        design = self.design
        return {
            s: float(np.ptp(design.position[design.site == i])) for i, s in enumerate(self.sites)
        }

    @cached_property
    def least_squares(self) -> dict[str, tuple[float, float]]:
        """Intercept and slope on position, for each site that has the species for a line."""
        design, of = self.design, self.design.population
        x = design.position[of] + design.offset
        y = design.face - np.log10(2) * np.isinf(design.low)
        return {
            site: trophic.least_squares(x[design.site[of] == i], y[design.site[of] == i])
            for i, site in enumerate(self.sites)
            if (design.site == i).sum() >= selection.LEAST_SPECIES
            and self.ranges[site] >= _LEAST_RANGE
        }

    @property
    def guidance(self) -> float:
        """The least-squares TMF; with several sites, the geometric mean of theirs."""
        slopes = [slope for _, slope in self.least_squares.values()]
        return trophic.combined_tmf([float(trophic.tmf_from_slope(slope)) for slope in slopes])

    @property
    def priors(self) -> dict[str, Prior]:
        """Those that the fit uses."""
        used = {
            "enrichment": self.web.from_isotopes,
            "isotope_sd": any(p.sampled for p in self.populations),
            "within_slope": self.design.paired.any() or self.design.offset.any(),
            "web_local_sd": len(self.sites) > 1,
            "normalisation_exponent": False,
        }
        names = [name for name in PRIORS if used.get(name, True)]
        names = names if self.regressed else ["enrichment", "isotope_sd", "level_spread"]
        return {name: self.all_priors[name] for name in names}

    @property
    def checks(self) -> list[Check]:
        """Kidd et al.'s criteria for a study."""
        return study_checks(self) if self.regressed else []

    @property
    def assumptions(self) -> list[str]:
        return [*self.choices, *_level_assumptions(self), *_tmf_assumptions(self)]

    def on(self, normalisation: str) -> "Samples":
        """The same samples on another of the normalisations that they were selected for."""
        return replace(self, normalisation=normalisation)

    def fit(self, sampler: "Sampler") -> "Fitted":
        from bayes_secpois.analyses.tmf.fitted import Fitted

        return Fitted.of(self, self.design, sampler)


def read_samples(
    source: Any,
    options: ReadOptions,
    *,
    normalisation: str | None,
    baseline: str | None = None,
    isotopes: Any = None,
    basis: str | None = None,
    priors: Priors | None = None,
) -> Samples:
    """Read samples for a TMF. `priors` are resolved records, of which those in PRIORS are used."""
    if normalisation is not None:
        choice("normalisation", normalisation, weights.BASES)
    web = read_food_web(source, options, isotopes)
    return prepare(web, normalisation, baseline, basis, priors or {})[0]


def prepare(
    web: FoodWeb, normalisation: str | None, baseline: str | None, basis: str | None, priors: Priors
) -> list[Samples]:
    """The same samples on each normalisation that is to be fitted."""
    table = web.tables[0]
    if not table.has("concentration"):
        raise InputError(
            f"{table.name}: no row has a 'concentration'. Name its column with --column "
            'concentration=HEADER or columns = {concentration = "HEADER"}. For trophic levels '
            "alone, run tmf with a --baseline and no --normalisation."
        )
    found = weights.find_basis(table, basis)
    basis = found or "wet"
    names, choices = selection.choose_normalisations(web, basis, normalisation)
    choices.append(
        f"Concentrations are read as on {weight(basis)}"
        + ("." if found else ", since the table does not say. If they are not, give their basis.")
    )
    choices += [
        f"{table.headers[f'{part}_percent']!r} is read as a percentage of dry weight."
        for part in ("lipid", "protein")
        if weights.on_dry_weight(table, part) and part in (basis, *names)
    ]
    regressed = selection.select(web, basis, names)
    selection.require_species(table, regressed)
    samples = _with_baseline(web, regressed, baseline, basis, names[0], priors, choices)
    if not samples.least_squares:
        what = "δ15N" if web.from_isotopes else "trophic level"
        raise InputError(
            f"{table.name}: there is no spread in {what}: at no site do "
            f"{selection.LEAST_SPECIES} species span even {_LEAST_RANGE} trophic levels, so there "
            "is no slope to find. Check that column, or add species from other levels."
        )
    return [samples.on(name) for name in names]


def levels_only(web: FoodWeb, baseline: str, priors: Priors) -> Samples:
    """Isotopes without concentrations, which give trophic levels and no TMF."""
    for sample in web.samples:
        if sample.trophic is None:
            sample.set_aside("no δ15N")
    return _with_baseline(web, [], baseline, "wet", "wet", priors, [])


def _with_baseline(
    web: FoodWeb,
    regressed: Sequence[Sample],
    baseline: str | None,
    basis: str,
    normalisation: str,
    priors: Priors,
    choices: Sequence[str],
) -> Samples:
    populations = gather(web)
    if baseline and not web.from_isotopes:
        raise InputError(
            f"{web.tables[0].name}: the trophic levels are stated, so a baseline has no use. "
            "Leave it out, or give δ15N."
        )
    base = find_baseline(web, populations, baseline) if baseline else []
    own = {name: priors.get(name, default) for name, default in PRIORS.items()}
    return Samples(web, populations, regressed, base, basis, normalisation, own, choices)


def _level_assumptions(samples: Samples) -> list[str]:
    populations, lines = samples.populations, []
    if not samples.web.from_isotopes:
        exact = sum(not p.stated_sd for p in populations)
        lines.append(
            "Trophic levels are as stated, so any error in the enrichment behind them is left out."
        )
        if exact:
            lines.append(
                f"{exact} of {len(populations)} stated levels have no trophic_level_sd, and are "
                "given no error of their own. If they have one, the TMF is drawn towards 1."
            )
        return lines
    lines.append(
        f"δ15N rises by {samples.step:g}‰ per trophic level: exactly for the guidance value, and "
        "with the uncertainty of the prior 'enrichment' for the posterior."
    )
    if copied := sum(p.copied for p in populations):
        lines.append(f"{copied} species repeat one δ15N in all their rows; it counts once.")
    if not samples.design.scatter_df:
        lines.append(
            "No species has two δ15N values. Each is taken as one individual's, with the error of "
            "the prior 'isotope_sd'; if they are means of many, lower that prior's median."
        )
    return lines


def _tmf_assumptions(samples: Samples) -> list[str]:
    if not samples.regressed:
        return []
    design, lines = samples.design, []
    if samples.web.from_isotopes and (count := sum(s.trophic is None for s in samples.regressed)):
        lines.append(f"{count} samples have no δ15N of their own, and rest on their species' mean.")
    if count := int(np.isinf(design.low).sum()):
        lines.append(
            f"{count} non-detects are censored at their own limits; the guidance value takes them "
            "at half the limit."
        )
    if count := int((np.isfinite(design.low) & (design.low != design.high)).sum()):
        lines.append(
            f"{count} values above a limit or within a range are censored; the guidance value "
            "takes the limit, or the middle of the range."
        )
    if len(samples.sites) > 1:
        lines.append(
            f"The guidance value is the geometric mean of {len(samples.least_squares)} sites' "
            "least-squares TMFs. All sites share one enrichment."
        )
    else:
        lines.append("The samples are taken as one food web, and the TMF is that food web's.")
    return lines
