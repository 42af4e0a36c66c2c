"""Sample an SSD and put its result together."""

from collections.abc import Mapping
from dataclasses import asdict
from functools import partial
from pathlib import PurePath
from typing import Any

import numpy as np

from bayes_secpois.analyses.ssd import listings, text
from bayes_secpois.analyses.ssd.fits import (
    Fits,
    affected_name,
    fit_all,
    hc,
    hc_name,
    normal_scale,
    percent_affected,
    probabilities,
)
from bayes_secpois.analyses.ssd.question import Question, log_bounds
from bayes_secpois.inference.censoring import normal_scores
from bayes_secpois.inference.sampler import until_converged
from bayes_secpois.inference.sensitivity_distribution import SsdDraws
from bayes_secpois.inference.ssd_likelihood import DISTRIBUTIONS, log_cdf, quantile
from bayes_secpois.inputs.tables import ReadOptions, Table
from bayes_secpois.results.assemble import assemble
from bayes_secpois.results.model_checks import (
    PriorUse,
    predictive_check,
    prior_check,
)
from bayes_secpois.results.records import Check, Quantity, Reading, quantiles
from bayes_secpois.results.result import Result
from bayes_secpois.results.ssd_checks import prior_conflict_check
from bayes_secpois.results.wording import percent

_CLEARLY_WORSE = 0.1


def outcome(question: Question, table: Table, options: ReadOptions, seed: int) -> Result:
    fits, convergence = until_converged(partial(fit_all, question), seed)
    chosen, unit, prior = fits.chosen, question.unit, question.sigma_prior
    parameters = {
        hc_name(p): Quantity(f"HC{p:g}", unit, None, hc(chosen, p)) for p in question.percents
    }
    for at in question.concentrations:
        label = f"Species affected at {at:g} {unit}".strip()
        parameters[affected_name(at)] = Quantity(label, "%", None, percent_affected(chosen, at))
    parameters["species_sd"] = Quantity("SD between species", "log10", None, chosen.sigma)
    weights = probabilities(question, fits)
    group_draws = {
        f"{hc_name(p)}_by_group": (
            "group",
            np.stack([hc(d, p) for d in fits.by_group.values()], -1),
        )
        for p in (question.percents if fits.by_group else ())
    }
    file = PurePath(table.file.name)
    return assemble(
        convergence,
        analysis="ssd",
        substance=next((row["substance"] for row in table.kept if row["substance"]), file.stem),
        seed=seed,
        answer=text.answer(question, fits, weights),
        parameters=parameters,
        listings=listings.listings(question, fits, weights),
        checks=_checks(question, fits, weights, seed),
        assumptions=text.assumptions(question),
        priors={"species_sd": prior} if prior else {},
        readings=[Reading.of(table)],
        settings={
            "distribution": question.distribution,
            "prior": "wildlife" if prior else "reference",
            "hc": list(question.percents),
            "at": list(question.concentrations),
            "by_group": question.by_group,
            "combine": question.combine,
            **asdict(options),
        },
        methods=text.methods(question),
        files={file.name: table.file.content},
        extra_draws=group_draws,
        coords={"group": list(fits.by_group)} if fits.by_group else {},
        plot_data=_plot_data(question, fits),
    )


def _checks(question: Question, fits: Fits, weights: Mapping[str, float], seed: int) -> list[Check]:
    chosen, prior = fits.chosen, question.sigma_prior
    low, high = log_bounds(question.species)
    rng = np.random.default_rng(seed)
    ends = normal_scale(chosen, low), normal_scale(chosen, high)
    scores = normal_scores(*ends, np.zeros(1), 1.0, rng)
    names = [one.name for one in question.species]
    checks = [
        predictive_check("the species values", scores, names, "ssd_fit"),
        _distribution_check(question.distribution, weights),
    ]
    if prior is None:
        return checks
    targets = {f"the HC{p:g}": chosen.log_hc(p / 100) for p in question.percents}
    checks.append(prior_conflict_check(low, high, np.zeros(len(low)), prior))
    checks.append(
        prior_check(targets, [PriorUse("the spread between species", prior, chosen.sigma)])
    )
    for name in fits.by_group:
        low, high = log_bounds(question.groups[name])
        check = prior_conflict_check(low, high, np.zeros(len(low)), prior)
        if check.status == "warn":
            checks.append(Check("group_prior_conflict", "warn", f"{name}: {check.message}"))
    return checks


def _distribution_check(chosen: str, weights: Mapping[str, float]) -> Check:
    (other,) = DISTRIBUTIONS.keys() - {chosen}
    found = f"The {DISTRIBUTIONS[other]} has a probability of {percent(weights[other])}"
    if weights[chosen] < _CLEARLY_WORSE:
        mend = f"it fits clearly better. Consider --distribution {other}"
        return Check("distribution", "warn", f"{found}: {mend}.")
    return Check("distribution", "pass", f"{found}: it does not fit clearly better.")


def _curve(draws: SsdDraws) -> dict[str, list[float]]:
    """The posterior of the HCp over p. Its band is also that of the fraction affected."""
    fractions = np.exp(log_cdf("lognormal", np.linspace(-2.9, 2.9, 59)))
    rows = [quantiles(hc(draws, 100 * fraction)) for fraction in fractions]
    return {"percent": (100 * fractions).tolist()} | {k: [r[k] for r in rows] for k in rows[0]}


def _plot_data(question: Question, fits: Fits) -> dict[str, Any]:
    chosen = fits.chosen
    mu, sigma = np.median(chosen.mu), np.median(chosen.sigma)
    low, high = log_bounds(question.species)
    # A censored species is ranked where the fit expects it: midway through its share of the SSD.
    shares = [np.exp(log_cdf(chosen.distribution, (end - mu) / sigma)) for end in (low, high)]
    expected = np.clip(mu + sigma * quantile(chosen.distribution, np.mean(shares, 0)), low, high)
    ranked = [question.species[i] for i in np.argsort(expected, kind="stable")]
    return {
        "species": [
            {
                "name": one.name,
                "group": one.group,
                "value": one.value.face,
                "low": one.value.low or None,
                "high": None if one.value.above else one.value.high,
            }
            for one in ranked
        ],
        "curves": {DISTRIBUTIONS[name]: _curve(d) for name, d in fits.by_distribution.items()},
        "chosen": DISTRIBUTIONS[question.distribution],
        "groups": {name: _curve(draws) for name, draws in fits.by_group.items()},
    }
