"""Draws of every factor, for a typical ecosystem or for a new one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from bayes_secpois.analyses.derive.case import Case
from bayes_secpois.analyses.derive.draws import Cause, Drawn, Draws
from bayes_secpois.analyses.derive.factor_model import Spread, add_table
from bayes_secpois.analyses.derive.factors import Factor
from bayes_secpois.arrays import Floats
from bayes_secpois.guidance.exposure import Dependence
from bayes_secpois.inference.mixed import fit_mixed
from bayes_secpois.inference.mixed_design import MixedModel
from bayes_secpois.inference.mixed_residuals import mixed_residuals
from bayes_secpois.inference.priors import Prior
from bayes_secpois.inference.sampler import Sampler
from bayes_secpois.inputs.factors import FactorRow
from bayes_secpois.inputs.numbers import Measured
from bayes_secpois.results.model_checks import PriorUse, predictive_check, thinning
from bayes_secpois.results.records import Quantity


def draw_factors(sampler: Sampler, case: Case, draws: Draws) -> None:
    tables = {name: factor for name, factor in case.factors.items() if factor.rows}
    drawn = {
        name: _stated(sampler, name, factor, draws)
        for name, factor in case.factors.items()
        if not (factor.rows or factor.model)
    }

    def fit_first(name: str) -> None:
        if name in tables:
            drawn.update(_fitted(sampler, case, {name: tables.pop(name)}, None, draws))

    for name, factor in case.factors.items():
        if factor.model:
            for needed in factor.model.needs:
                fit_first(needed)
            own = factor.model.draw(sampler, drawn, draws)
            draws.priors_used |= factor.model.priors
            if factor.rows:
                row = _as_row(np.asarray(own.typical), case.priors[factor.slot.prior])
                tables[name] = replace(factor, rows=[*factor.rows, row])
            else:
                drawn[name] = own
    if case.bmf_as_tmf:
        fit_first("bmf_fish")
        error = case.priors["bmf_as_tmf"]["sd"] * sampler.normal("BMF as TMF")
        drawn["tmf"] = replace(drawn["bmf_fish"], typical=drawn["bmf_fish"].typical + error)
        draws.priors_used.add("bmf_as_tmf")
    if tables:
        drawn |= _fitted(sampler, case, tables, drawn.get("tmf"), draws)
    any_site = case.assessment.scope == "any-site"
    draws.log |= {name: d.typical + d.site if any_site else d.typical for name, d in drawn.items()}


def _as_row(posterior: Floats, prior: Prior) -> FactorRow:
    """A fit as one more study. Its prior is divided out, since the table's model has it too."""
    own, before = 1 / posterior.var(), prior["sd"] ** -2
    precision = max(own - before, own / 10)
    value = float(10 ** (prior["mean"] + (posterior.mean() - prior["mean"]) * own / precision))
    return FactorRow(0, Measured(value, value), float(precision**-0.5))


def _stated(sampler: Sampler, name: str, factor: Factor, draws: Draws) -> Drawn:
    if not factor.log_sd:
        return Drawn(factor.log_median)
    if factor.n is None:
        return Drawn(factor.log_median + factor.log_sd * sampler.normal(name))
    # The exact posterior of a normal sample under the reference prior.
    chi2 = sampler.rng(f"{name} spread").chisquare(factor.n - 1, sampler.shape)
    spread = factor.log_sd * np.sqrt((factor.n - 1) / chi2)
    typical = factor.log_median + spread / np.sqrt(factor.n) * sampler.normal(name)
    draws.next_value[name] = typical, spread
    return Drawn(typical, spread * sampler.normal(f"{name} site"))


def _fitted(
    sampler: Sampler, case: Case, tables: Mapping[str, Factor], tmf: Drawn | None, draws: Draws
) -> dict[str, Drawn]:
    spec, priors = MixedModel(), case.priors
    spreads = {name: add_table(spec, name, factor, priors) for name, factor in tables.items()}
    if any(factor.has_levels for factor in tables.values()):
        spec.slope = "tmf"
        if tmf is not None:
            spec.coefficients["tmf"] = float(np.mean(tmf.typical)), float(np.std(tmf.typical))
        else:
            spec.coefficients["tmf"] = priors["log_tmf"]["mean"], priors["log_tmf"]["sd"]
            draws.priors_used.add("log_tmf")
    mixed, rng = fit_mixed(sampler, spec), sampler.rng("mixed residuals")
    fit, scores = mixed.draws, mixed_residuals(mixed, rng, every=thinning(sampler.shape)).scores

    drawn, start = {}, 0
    for name, factor in tables.items():
        rows = slice(start, start := start + len(factor.rows))
        site = np.sqrt(sum(s.site_share * fit[s.name] ** 2 for s in spreads[name]))
        drawn[name] = Drawn(fit[name], site * sampler.normal(f"{name} site"))
        draws.next_value[name] = fit[name], np.sqrt(sum(fit[s.name] ** 2 for s in spreads[name]))
        _record(case, name, factor, spreads[name], fit, draws)
        labels = [f"row {row.row}" if row.row else "the food web" for row in factor.rows]
        subject = f"the table of {factor.slot.label}"
        draws.checks.append(predictive_check(subject, scores[..., rows], labels, f"fit_{name}"))
        if factor.has_levels:
            errors = mixed_residuals(mixed, rng, rows).predictor_errors
            draws.causes.append(Cause("trophic levels", errors, (name, "tmf")))
    if spec.slope and tmf is not None and np.ndim(tmf.typical):
        drawn["tmf"] = replace(tmf, typical=_reshaped(fit["tmf"], np.asarray(tmf.typical)))
    return drawn


def _reshaped(updated: Floats, before: Floats) -> Floats:
    """Give back the skew and tails that `before` lost when it entered the fit as a normal prior."""
    ordered = np.sort(before, axis=None)
    scores = special.ndtri((np.arange(ordered.size) + 0.5) / ordered.size)
    as_normal = before.mean() + before.std() * scores
    # Beyond the reach of the draws there is no shape to give back.
    middle = slice(ordered.size // 200, -(ordered.size // 200))
    return updated + np.interp(updated, as_normal[middle], (ordered - as_normal)[middle])


def _record(
    case: Case,
    name: str,
    factor: Factor,
    spreads: Sequence[Spread],
    fit: Mapping[str, Floats],
    draws: Draws,
) -> None:
    label, priors = factor.slot.label, case.priors
    draws.priors_used |= {factor.slot.prior, "rounding", *(p for s in spreads for p in s.priors)}
    if any(row.trophic_level and row.trophic_level_sd is None for row in factor.rows):
        draws.priors_used.add("trophic_level")
    draws.prior_uses.append(PriorUse(f"the level of {label}", priors[factor.slot.prior], fit[name]))
    for spread in spreads:
        prior = replace(priors[spread.priors[0]], values={"scale": spread.scale})
        about = f"the spread of {label} between {spread.between}"
        draws.prior_uses.append(PriorUse(about, prior, fit[spread.name]))
        draws.saved[spread.name.replace(" ", "_")] = fit[spread.name]
    if exposures := factor.log_exposures:
        slope = fit[f"{name} exposure"]
        draws.priors_used.add("exposure_slope")
        draws.prior_uses.append(PriorUse(f"the slope of {label}", priors["exposure_slope"], slope))
        about = f"Slope of {label} on exposure"
        draws.parameters[f"{name}_exposure_slope"] = Quantity(about, "", None, slope)
        centre = float(np.mean(exposures)) + factor.exposure_shift
        draws.dependences[name] = Dependence(slope, centre)
