"""Draws of the threshold: the HC5 of an SSD, or the guidance's rule on uncertain studies."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from bayes_secpois.analyses.derive.case import Case
from bayes_secpois.analyses.derive.direct import PREDATOR_STANDARD
from bayes_secpois.analyses.derive.draws import Cause, Draws
from bayes_secpois.analyses.derive.standards import standards
from bayes_secpois.analyses.derive.toxicity import Toxicity
from bayes_secpois.arrays import Floats
from bayes_secpois.guidance.energy import dee_kj_d
from bayes_secpois.guidance.protection import serious_risk
from bayes_secpois.inference.allometry import Animal, dee_errors
from bayes_secpois.inference.censoring import normal_scores
from bayes_secpois.inference.priors import Priors
from bayes_secpois.inference.sampler import Sampler
from bayes_secpois.inference.sensitivity_distribution import SpeciesValues, SsdDraws, fit_ssd
from bayes_secpois.results.model_checks import PriorUse, predictive_check
from bayes_secpois.results.records import Quantity
from bayes_secpois.results.ssd_checks import prior_conflict_check

FRACTION = 0.05
_ENERGY, _EXTRAPOLATION = "DEE and diet", "extrapolation factors"


@dataclass(frozen=True)
class _Species:
    """The selected species, the DEE's shift taken out, with own errors by source."""

    values: SpeciesValues
    own_sd: dict[str, Floats]


def _species(sampler: Sampler, toxicity: Toxicity, priors: Priors, draws: Draws) -> _Species:
    levels, n = toxicity.species, len(toxicity.species)
    low, high = np.array([level.value.log_bounds for level in levels]).T
    energy, extrapolation = np.array([level.errors(priors) for level in levels]).T
    draws.priors_used |= {level.assumed for level in levels if level.assumed}
    draws.priors_used |= {"extrapolation" for level in levels if level.divisors}
    shift, loadings = np.zeros(n), np.zeros((n, 0))
    for line in sorted({level.dee_line for level in levels if level.dee_line}):
        rows = [i for i, level in enumerate(levels) if level.dee_line == line]
        studies = [levels[i].study for i in rows]
        tested = [Animal(s.identity, math.log10(s.body_weight_g or 1)) for s in studies]
        measured = [
            Animal(
                rate.identity,
                math.log10(rate.body_weight_g),
                math.log10(rate.dee_kj_d / dee_kj_d(rate.body_weight_g, line)),
            )
            for rate in toxicity.rates
            if rate.group == studies[0].group
        ]
        errors = dee_errors(sampler, line, tested, measured, priors)
        columns = np.zeros((n, errors.loadings.shape[1]))
        shift[rows], columns[rows], energy[rows] = errors.shift, errors.loadings, errors.own_sd
        loadings = np.c_[loadings, columns]
        draws.priors_used |= {f"dee_{line}", *(["dee_individual_sd"] if measured else [])}
    own_sd = np.hypot(energy, extrapolation)
    values = SpeciesValues(low - shift, high - shift, own_sd, loadings, np.ones(n))
    return _Species(values, {_ENERGY: energy, _EXTRAPOLATION: extrapolation})


def _with_unlisted(species: _Species, toxicity: Toxicity) -> _Species:
    """Add the tested species that are known only to lie above the lowest, with its errors."""
    others, v = toxicity.section.other_species_tested, species.values
    if not others:
        return species
    key = int(np.argmin(toxicity.log_values))
    rows = [*range(len(v.low)), key]
    return _Species(
        SpeciesValues(
            v.low[rows],
            np.r_[v.high, np.inf],
            v.own_sd[rows],
            v.loadings[rows],
            np.r_[v.count, others],
        ),
        {source: sd[rows] for source, sd in species.own_sd.items()},
    )


def draw_threshold(sampler: Sampler, case: Case, draws: Draws) -> None:
    toxicity = case.toxicity
    if toxicity is None:
        return
    species = _species(sampler, toxicity, case.priors, draws)
    if case.assessment.threshold == "rule":
        errors, shared = _by_rule(sampler, toxicity, species, draws)
    else:
        species = _with_unlisted(species, toxicity)
        errors, shared = _by_ssd(sampler, case, toxicity, species, draws)
    errors[_ENERGY] = errors[_ENERGY] + shared
    draws.causes += [Cause(source, e, ("threshold",)) for source, e in errors.items() if e.any()]
    if case.direct:
        _draw_direct(sampler, case, toxicity, species.values, draws)


def _by_rule(
    sampler: Sampler, toxicity: Toxicity, species: _Species, draws: Draws
) -> tuple[dict[str, Floats], Floats]:
    v = species.values
    errors = {name: sd * sampler.normal(name, len(sd)) for name, sd in species.own_sd.items()}
    shared = sampler.normal("DEE lines", v.loadings.shape[1]) @ v.loadings.T
    true = v.face - shared - sum(errors.values())
    draws.log["threshold"] = np.log10(toxicity.rule.apply(true))
    draws.log["serious_risk"] = np.log10(serious_risk(true))
    return errors, shared


def _by_ssd(
    sampler: Sampler, case: Case, toxicity: Toxicity, species: _Species, draws: Draws
) -> tuple[dict[str, Floats], Floats]:
    v, prior = species.values, case.priors["species_sd"]
    wildlife = toxicity.section.prior == "wildlife"
    ssd = fit_ssd(sampler, v, toxicity.rule.distribution, prior if wildlife else None)
    _keep(ssd, "threshold", "species", draws)
    draws.log["serious_risk"] = np.clip(ssd.mu, -100, 100)
    sample_sd = float(toxicity.log_values.std(ddof=1)) if len(toxicity.species) > 1 else None
    draws.parameters["species_sd"] = Quantity("SD between species", "log10", sample_sd, ssd.sigma)
    draws.next_value["threshold"] = ssd.mu, ssd.sigma
    if wildlife:
        draws.priors_used.add("species_sd")
        draws.prior_uses.append(PriorUse("the spread between species", prior, ssd.sigma))
        if np.isfinite(v.high - v.low).sum() > 1:
            each = np.repeat(np.arange(len(v.low)), v.count.astype(int))
            draws.checks.append(
                prior_conflict_check(v.low[each], v.high[each], v.own_sd[each], prior)
            )

    shared, rng = ssd.shared @ v.loadings.T, sampler.rng("species residuals")
    mean, sd = ssd.mu[..., None] + shared, np.hypot(ssd.sigma[..., None], v.own_sd)
    bounds = [(end - mean) / sd for end in (v.low, v.high)]
    if ssd.distribution == "loglogistic":
        bounds = [special.ndtri(special.expit(end * np.pi / np.sqrt(3))) for end in bounds]
    scores = normal_scores(np.minimum(bounds[0], 8), np.maximum(bounds[1], -8), 0.0, 1.0, rng)
    names = [level.study.species for level in toxicity.species]
    listed = scores[..., : len(names)]
    draws.checks.append(predictive_check("the species' values", listed, names, "fit_species"))

    # Each residual is split among its parts by conditioning independent draws on their sum.
    parts = {name: own * rng.normal(size=sd.shape) for name, own in species.own_sd.items()}
    gap = scores * sd - sum(parts.values()) - ssd.sigma[..., None] * rng.normal(size=sd.shape)
    return {n: parts[n] + gap * (own / sd) ** 2 for n, own in species.own_sd.items()}, shared


def _keep(ssd: SsdDraws, name: str, prefix: str, draws: Draws) -> None:
    # Two species under the reference prior have tails that would overflow a float.
    draws.log[name] = np.clip(ssd.log_hc(FRACTION), -100, 100)
    draws.saved |= {f"{prefix}_mean": ssd.mu, f"{prefix}_sd": ssd.sigma}


def _draw_direct(
    sampler: Sampler, case: Case, toxicity: Toxicity, predators: SpeciesValues, draws: Draws
) -> None:
    """The HC5 of directly exposed species, apart and pooled with the predators."""
    inputs = {name: 10**value for name, value in draws.log.items()} | {"threshold": 1.0}
    per_threshold = standards(case.chain, inputs).values
    rule = replace(toxicity.rule, kind="hc5", factor=1.0)
    for medium, species in case.direct.items():
        low, high = np.array([value.log_bounds for value in species.values]).T
        sets = {f"direct_{medium}": SpeciesValues.without_errors(low, high)}
        if PREDATOR_STANDARD[medium] in per_threshold:
            # The conversion's error is one error, shared by all the predators.
            shift, n = np.log10(per_threshold[PREDATOR_STANDARD[medium]]), len(low)
            shared = np.c_[predators.loadings, np.full(len(predators.low), np.std(shift))]
            sets[f"pooled_{medium}"] = SpeciesValues(
                np.r_[low, predators.low + np.mean(shift)],
                np.r_[high, predators.high + np.mean(shift)],
                np.r_[np.zeros(n), predators.own_sd],
                np.r_[np.zeros((n, shared.shape[1])), shared],
                np.r_[np.ones(n), predators.count],
            )
        for name, values in sets.items():
            if case.assessment.threshold == "hc5":
                _keep(fit_ssd(sampler, values, rule.distribution, None), name, name, draws)
                continue
            errors = values.own_sd * sampler.normal(name, len(values.low))
            errors += sampler.normal(f"{name} shared", values.loadings.shape[1]) @ values.loadings.T
            draws.log[name] = np.log10(rule.apply(values.face - errors))
