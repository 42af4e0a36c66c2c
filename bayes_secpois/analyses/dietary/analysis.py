"""From a user's table and options to a checked `Study`."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from bayes_secpois.analyses.dietary.study import Study
from bayes_secpois.errors import InputError
from bayes_secpois.inference.dietary_priors import KINETIC_PRIORS
from bayes_secpois.inference.fit import DEFAULT_SEED
from bayes_secpois.inference.priors import Overrides, resolve
from bayes_secpois.inputs.dietary_series import DaysFrom, read_series
from bayes_secpois.inputs.options import (
    DIET_LIPID,
    FEEDING_RATE,
    FISH_LIPID,
    Percentage,
    choice,
    finite_number,
)
from bayes_secpois.inputs.tables import ReadOptions

if TYPE_CHECKING:
    from bayes_secpois.results.result import Result

# Scatter can put α somewhat above 1. This many times the dose is a wrong unit.
_IMPOSSIBLE = 10


def _within(value: Any, name: str, least: float, most: float, mend: str) -> float:
    if not least <= finite_number(value, name) <= most:
        raise InputError(f"{name}: {value:g} is not between {least:g} and {most:g}. {mend}.")
    return float(value)


def _fraction(plausible: Percentage, value: Any, name: str) -> float | None:
    return None if value is None else plausible.check(value, name) / 100


def _check_mass_balance(study: Study) -> None:
    series = study.series
    used = series.exact & (series.day > 0)
    background = series.value[series.day == 0].max(initial=0.0)
    daily = study.food_concentration * (study.feeding_rate or FEEDING_RATE.most / 100)
    eaten = background + daily * np.minimum(series.day[used], series.uptake_days)
    ratio = series.value[used] / eaten
    worst = max(np.median(ratio[series.day[used] == day]) for day in set(series.day[used]))
    if worst > _IMPOSSIBLE:
        raise InputError(
            f"{series.table.name}: the fish hold {worst:.3g} times more than they can have eaten. "
            "Give --food-concentration in the same unit as the fish's concentrations, and check "
            "--uptake-days and --feeding-rate."
        )


def dietary(
    table: Any,
    *,
    uptake_days: float,
    food_concentration: float,
    feeding_rate_percent: float | None = None,
    diet_lipid_percent: float | None = None,
    fish_lipid_percent: float | None = None,
    growth_rate: float | None = None,
    days_from: DaysFrom = "uptake",
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    where: Mapping[str, str] | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    priors: Overrides | None = None,
    seed: int = DEFAULT_SEED,
) -> "Result":
    """Fit first-order kinetics to one OECD 305 dietary test, given as a path or a DataFrame.

    `food_concentration` is in the unit of the table's concentrations. The feeding rate is a
    percentage of body weight a day. `fish_lipid_percent` and `growth_rate` (per day) are taken
    as exact, in place of the table's lipid and weights.
    """
    choice("days_from", days_from, ("uptake", "depuration"))
    days = _within(uptake_days, "uptake_days (--uptake-days)", 0.1, 1000, "Give it in days")
    name, mend = "food_concentration (--food-concentration)", "Give the spiked food's"
    food = _within(food_concentration, name, 1e-15, 1e15, mend)
    if growth_rate is not None:
        mend = "Give the slope of ln weight per day: 0.02 for 2% a day"
        growth_rate = _within(growth_rate, "growth_rate (--growth-rate)", -0.05, 0.2, mend)
    stated = (
        _fraction(FEEDING_RATE, feeding_rate_percent, "feeding_rate_percent (--feeding-rate)"),
        _fraction(DIET_LIPID, diet_lipid_percent, "diet_lipid_percent (--diet-lipid)"),
        _fraction(FISH_LIPID, fish_lipid_percent, "fish_lipid_percent (--fish-lipid)"),
    )
    resolved = resolve(KINETIC_PRIORS, priors)
    options = ReadOptions(sheet, columns or {}, where or {}, decimal, encoding)
    study = Study(read_series(table, options, days, days_from), food, *stated, growth_rate)
    _check_mass_balance(study)
    given = {
        "uptake_days": days,
        "food_concentration": food,
        "feeding_rate_percent": feeding_rate_percent,
        "diet_lipid_percent": diet_lipid_percent,
        "fish_lipid_percent": fish_lipid_percent,
        "growth_rate": growth_rate,
    }
    settings = {name: None if value is None else float(value) for name, value in given.items()}

    from bayes_secpois.analyses.dietary.outcome import fit_study  # imports PyMC

    return fit_study(study, resolved, seed, {**settings, "days_from": days_from})
