"""Checks on the options of an analysis. Percentages are checked alike in tables."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from bayes_secpois.errors import InputError


@dataclass(frozen=True)
class Percentage:
    """A plausible range, whose lower end lies above the same quantity written as a fraction."""

    of: str
    least: float
    most: float
    typical: float

    def problem(self, value: float) -> str | None:
        if self.least <= value <= self.most:
            return None
        return (
            f"{value:g} is not between {self.least:g} and {self.most:g}. Give a percentage of "
            f"{self.of}: {self.typical:g} for {self.typical:g}%, not {self.typical / 100:g}"
        )

    def check(self, value: Any, name: str) -> float:
        if problem := self.problem(finite_number(value, name)):
            raise InputError(f"{name}: {problem}.")
        return float(value)


FEEDING_RATE = Percentage("body weight a day", 0.2, 20, 3)
DIET_LIPID = Percentage("the food's weight", 0.5, 60, 15)
FISH_LIPID = Percentage("the fish's wet weight", 0.3, 50, 5)


def finite_number(value: Any, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name}: {value!r} is not a number. Give one, without a unit.")
    return float(value)


def choice(name: str, value: Any, allowed: Collection[str]) -> None:
    if not isinstance(value, str) or value not in allowed:
        known = " or ".join(allowed) if len(allowed) == 2 else f"one of: {', '.join(allowed)}"
        raise InputError(f"{name}: {value!r} is not known. Use {known}.")


def numbers(name: str, given: Any, low: float, high: float, what: str) -> list[float]:
    """One number or several, each within limits, sorted and without repeats."""
    values = list(given) if np.iterable(given) and not isinstance(given, str) else [given]
    for value in values:
        if (
            isinstance(value, bool)
            or not isinstance(value, Real)
            or not low <= float(value) <= high
        ):
            raise InputError(f"{name}: {value!r} cannot be used. Give {what}.")
    return sorted({float(f"{float(value):g}") for value in values})
