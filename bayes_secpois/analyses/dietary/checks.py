"""Whether first-order kinetics describe a test, and what its data leave open."""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy import special

from bayes_secpois.analyses.dietary.study import Study
from bayes_secpois.arrays import Floats, Value
from bayes_secpois.guidance.dietary import Line, log_concentration, log_linear
from bayes_secpois.inference.censoring import normal_scores
from bayes_secpois.inference.kinetics import ROUNDING_SD, KineticDraws
from bayes_secpois.inference.priors import Priors
from bayes_secpois.results.model_checks import PriorUse, predictive_check
from bayes_secpois.results.records import Check

_MISFIT = 0.01
_CLEAR_LOSS = 0.25
_IMPUTATIONS = 25
_DRAWS_FOR_CURVES = 1000


def near_zero(rate: Value) -> bool:
    """Whether a rate cannot be told from zero: over 1% of it lies under a tenth of its median.

    Under a prior that is flat near zero, that happens within about two standard errors of zero.
    """
    return bool(np.mean(rate <= max(float(np.median(rate)), 0.0) / 10) > 0.01)


def open_rates(study: Study, draws: Mapping[str, Value], misfit: bool) -> list[str]:
    """The rates that could be zero, so that whatever divides by them has no upper bound.

    A curve that misfits can owe its rate to the uptake phase. The rate then stands only if the
    depuration samples show a clear loss by themselves.
    """
    days = max(study.series.day.max() - study.series.uptake_days, 1.0)
    return [
        name
        for name in ("k2", "k2g")
        if name in draws
        and (
            near_zero(draws[name])
            or (misfit and study.guidance.get(name, np.inf) * days < -np.log(1 - _CLEAR_LOSS))
        )
    ]


def _thinned(draws: Floats) -> Floats:
    return draws.ravel()[:: max(1, draws.size // _DRAWS_FOR_CURVES), None]


def log_curves(study: Study, fit: KineticDraws, day: Floats) -> Floats:
    """The fitted log concentration, by draw and day."""
    share, k2, background = map(_thinned, (fit.share, fit.k2, fit.background))
    return log_concentration(day, study.series.uptake_days, share * study.dose, k2, background)


def fit_check(study: Study, fit: KineticDraws, rng: np.random.Generator) -> Check:
    series = study.series
    mean, sd = log_curves(study, fit, series.day), _thinned(fit.concentration_sd)
    scores = normal_scores(series.low, series.high, mean, sd, rng)
    return predictive_check("the concentrations", scores, [f"row {n}" for n in series.rows], "fit")


def _lack_of_fit(residuals: Floats, design: Floats, fitted: int) -> float | None:
    """The p of an F test: does `design` explain what a curve of `fitted` parameters has left?"""
    rank = int(np.linalg.matrix_rank(design))
    gained, spare = rank - fitted, residuals.shape[1] - rank
    if gained < 1 or spare < 2:
        return None
    explained = ((residuals @ design @ np.linalg.pinv(design)) ** 2).sum(axis=1)
    noise = np.maximum(((residuals**2).sum(axis=1) - explained) / spare, ROUNDING_SD**2)
    return float(np.median(special.fdtrc(gained, spare, explained / gained / noise)))


def first_order_check(study: Study, fit: KineticDraws, rng: np.random.Generator) -> Check:
    """The curve against a free mean for each day, and against a bend in each phase."""
    series = study.series
    day, sd = series.day, float(np.median(fit.concentration_sd))
    mean = np.median(log_curves(study, fit, day), axis=0)
    residuals = sd * normal_scores(
        series.low, series.high, np.tile(mean, (_IMPUTATIONS, 1)), sd, rng
    )
    days = np.unique(day)
    fed, clean = np.minimum(day / series.uptake_days, 1), np.maximum(day - series.uptake_days, 0)
    clean = clean / max(clean.max(), 1.0)
    bends = np.c_[day == 0, day > 0, fed, fed**2, clean, clean**2].astype(float)
    designs = (bends, (day[:, None] == days).astype(float))
    tests = [_lack_of_fit(residuals, design, 2 + series.has_background) for design in designs]
    if not (found := [p for p in tests if p is not None]):
        return Check("first_order", "unknown", "Too few samples to test first-order kinetics.")
    if (p := min(1.0, min(found) * len(found))) >= _MISFIT:
        message = f"No sign of a departure from first-order kinetics (lack of fit, p = {p:.2g})."
        return Check("first_order", "pass", message)
    offsets = np.array([residuals[:, day == one].mean() for one in days])
    worst = int(np.abs(offsets).argmax())
    return Check(
        "first_order",
        "warn",
        f"First-order kinetics do not describe these data (lack of fit, p = {p:.1g}): on day "
        f"{days[worst]:g} the fish hold {np.exp(offsets[worst]):.2g} times the fitted value. Look "
        "at the figure for two phases of loss, food left in the gut, or a change in feeding.",
    )


def _slope_error(line: Line) -> float:
    variance = line.residual_squares / max(line.points - 2, 1) + ROUNDING_SD**2
    return float(np.sqrt(variance / line.x_squares))


def design_checks(study: Study, misfit: bool) -> Iterator[Check]:
    series, guidance = study.series, study.guidance
    if study.depuration is None:
        yield Check(
            "depuration",
            "warn",
            "Fewer than two days of depuration have a measured concentration, so there are no "
            "guideline values. If days count from its start, add --days-from depuration.",
        )
    elif "k2g" in guidance and study.depuration.points > 3:
        error = _slope_error(study.depuration)
        if isinstance(study.growth, Line):
            error = float(np.hypot(error, _slope_error(study.growth)))
        if guidance["k2g"] < error * special.stdtrit(study.depuration.points - 2, _MISFIT):
            yield Check(
                "growth",
                "warn",
                "The concentration falls more slowly than growth alone would dilute it, which the "
                "model cannot follow. Check the weights, and whether the concentrations have "
                "been corrected for growth already.",
            )
    if (alpha := guidance.get("assimilation_efficiency", 0)) > 1:
        yield Check(
            "assimilation",
            "warn",
            f"The regression gives an assimilation efficiency of {alpha:.3g}, which is impossible. "
            "The posterior keeps it below 1. Check the food concentration and the feeding rate.",
        )
    if guidance.get("uptake_rate", 1) < (study.feeding_rate or 0.02) / 1000:
        yield Check(
            "assimilation",
            "warn",
            "The fish took up about a thousandth of the dose or less. Check that the food "
            "concentration is in the same unit as the fish's.",
        )
    early = series.exact & (series.day > 0) & (series.day <= series.uptake_days)
    line = log_linear(series.day[early], series.value[early])
    if line is None or series.clock_is_sure:
        return
    margin = _slope_error(line) * special.stdtrit(max(line.points - 2, 1), _MISFIT)
    if line.slope < (0 if misfit else margin):
        yield Check(
            "days",
            "warn",
            "The concentration falls while the fish are fed spiked food. If days count from the "
            "start of depuration, these results are wrong: add --days-from depuration.",
        )


def prior_uses(fit: KineticDraws, priors: Priors) -> list[PriorUse]:
    logit = special.logit(np.minimum(fit.share, 1 - 1e-15))
    draws: Mapping[str, Floats] = {
        "depuration_rate": fit.k2g,
        "assimilation": logit,
        "uptake_rate": logit,
        "concentration_sd": fit.concentration_sd / np.log(10),
        "weight_sd": fit.weight_sd / np.log(10),
        "fish_lipid_sd": fit.fish_lipid_sd / np.log(10),
    }
    return [PriorUse(f"the {prior.about}", prior, draws[name]) for name, prior in priors.items()]
