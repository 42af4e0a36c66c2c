"""What follows from one fit of the food-web model."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from bayes_secpois.arrays import Floats
from bayes_secpois.guidance.trophic import trophic_level
from bayes_secpois.inference.censoring import normal_scores
from bayes_secpois.inference.food_web import fit_food_web
from bayes_secpois.inference.food_web_design import Design
from bayes_secpois.inference.food_web_predictive import sample_parts, thinned
from bayes_secpois.inference.sampler import Sampler
from bayes_secpois.results.model_checks import (
    PriorUse,
    predictive_check,
    prior_check,
)
from bayes_secpois.results.records import Check

if TYPE_CHECKING:
    from bayes_secpois.analyses.tmf.source import Samples

_LABELS = {
    "log_tmf": "the TMF",
    "enrichment": "the enrichment in δ15N",
    "within_slope": "the slope within species",
    "web_species_sd": "the scatter of species about the line",
    "web_local_sd": "the scatter of a species between sites",
    "web_site_sd": "the spread of the TMF between sites",
    "web_sample_sd": "the scatter between samples",
    "isotope_sd": "the scatter of δ15N within species",
    "level_spread": "the spread of trophic levels",
}


@dataclass(frozen=True, eq=False)
class Fitted:
    """All draws are by chain and draw, and all logarithms are base 10."""

    samples: "Samples"
    design: Design
    draws: Mapping[str, Floats]
    sampler: Sampler

    @classmethod
    def of(cls, samples: "Samples", design: Design, sampler: Sampler) -> "Fitted":
        return cls(samples, design, fit_food_web(sampler, design, samples.all_priors), sampler)

    @property
    def typical(self) -> Floats:
        """The log TMF across sites; with one site, that site's."""
        return self.draws["log_tmf"] * self.draws["stretch"]

    @property
    def by_site(self) -> Floats:
        """The log TMF of each site, along the last axis."""
        return self.draws["slopes"] * self.draws["stretch"][..., None]

    @property
    def new_site(self) -> Floats:
        """The log TMF of a site that was not sampled."""
        # A lone site lies as far from the mean of all sites as the new one does.
        departures = 1 if len(self.samples.sites) > 1 else 2
        spread = self.draws["web_site_sd"] * self.draws["stretch"] * np.sqrt(departures)
        return self.typical + spread * self.sampler.normal("TMF at a new site")

    @property
    def log_enrichment(self) -> Floats:
        """Of δ15N per trophic level, in ‰."""
        return np.log10(self.draws["enrichment"])

    def levels(self, baseline_level: float) -> dict[int, Floats]:
        """The trophic level of each population that can have one, by its place among them all.

        Species are not drawn towards each other here, as they are for the slope: a baseline is
        chosen for being the lowest, and a level should not depend on the substance measured.
        """
        samples, populations = self.samples, self.samples.populations
        share = np.array([p.sampled / len(p.values) for p in populations])
        scatter = self.draws["position_sd"][..., None] * samples.step
        stated = np.array([p.stated_sd or 0.0 for p in populations])
        error = np.sqrt(share * scatter**2 + stated**2)
        noise = self.sampler.normal("species' mean δ15N", len(populations))
        means = np.array([p.mean for p in populations]) + error * noise
        if not samples.web.from_isotopes:
            return {i: means[..., i] for i in range(len(populations))}
        bases = {
            site: means[..., [p.site == site and p in samples.baseline for p in populations]]
            for site in {p.site for p in samples.baseline}
        }
        enrichment = self.draws["enrichment"]
        return {
            i: np.asarray(
                trophic_level(means[..., i], bases[p.site].mean(-1), enrichment, baseline_level)
            )
            for i, p in enumerate(populations)
            if p.site in bases
        }

    @property
    def checks(self) -> list[Check]:
        """How much the priors matter to the TMF, and whether the model fits."""
        targets = {"the TMF": self.typical}
        if len(self.samples.sites) > 1:
            targets["the TMF at a new site"] = self.new_site
        return [self.prior_check(targets), *self.fit_checks()]

    def prior_check(self, targets: Mapping[str, Floats]) -> Check:
        uses = [
            PriorUse(_LABELS[name], prior, self.draws[name])
            for name, prior in self.samples.priors.items()
        ]
        return prior_check(targets, uses)

    def fit_checks(self) -> list[Check]:
        samples, design, draws = self.samples, self.design, thinned(self.draws, 400)
        checks = []
        if samples.regressed:
            shift, sd = sample_parts(design, draws)
            expected = draws["means"][:, design.population] + shift
            rng = self.sampler.rng("food-web residuals")
            scores = normal_scores(design.low, design.high, expected, sd, rng)
            labels = [f"row {s.row.number} ({s.species})" for s in samples.regressed]
            checks.append(predictive_check("the concentrations", scores, labels, "food_web_fit"))
        if samples.web.from_isotopes:
            replicated = [p for p in samples.populations if len(p.values) > 1]
            away = [
                (x - p.mean) / np.sqrt(1 - 1 / len(p.values)) for p in replicated for x in p.values
            ]
            labels = [f"{x:g}‰ for {p.species}" for p in replicated for x in p.values]
            if away:
                scores = np.array(away) / draws["isotope_sd"][:, None]
                checks.append(predictive_check("the δ15N values", scores, labels, "isotope_fit"))
        return checks
