"""From a threshold to every standard (Verbruggen 2014, §5.3 to 5.5), for all methods.

Each function takes numbers or draws alike, so the critical food item is chosen draw by draw.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import TypeAlias

import numpy as np

from bayes_secpois.arrays import Value
from bayes_secpois.guidance.accumulation import FISH_LEVEL, ROUTES, baf_routes, total_per_dissolved
from bayes_secpois.guidance.foods import FOODS, Food

Factors: TypeAlias = Mapping[str, Value]
COMPARTMENTS = ("freshwater", "marine", "terrestrial", "human")
_NO_BMF = "no [bmf_birds_mammals] given"
_NO_TMF = "no [tmf] given, nor BAFs of both fish and bivalves"


@dataclass(frozen=True)
class Chain:
    """All that is fixed about the food chain."""

    method: str
    normalisation: str
    foods: Mapping[str, Food]
    limits: Mapping[str, float]  # µg/kg ww per unit threshold, in each item that may be critical
    marine_step_in_water: bool  # the older methods lower marine water alone, by BMF2
    worm_per_bsaf: float  # turns the BSAF into wet worm over dry soil
    monitored_level: float | None = None
    human_fish: float | None = None
    sediment_carbon: float = 0.0
    suspended_carbon: float = 0.0
    suspended_mg_l: Mapping[str, float] = field(default_factory=dict)

    def ratio(self, item: str, other: str) -> float:
        """What normalisation alone makes of one item's concentration over another's."""
        basis = self.normalisation
        return self.foods[item].fraction(basis) / self.foods[other].fraction(basis)


@dataclass
class Outcome:
    """One compartment's standards, by the last part of their names."""

    standards: dict[str, Value] = field(default_factory=dict)
    omitted: dict[str, str] = field(default_factory=dict)
    headroom: dict[str, Value] = field(default_factory=dict)  # the least marks the critical item
    not_compared: list[str] = field(default_factory=list)

    def p_critical(self) -> dict[str, float]:
        critical = np.argmin(np.broadcast_arrays(*self.headroom.values()), axis=0)
        return {item: float(np.mean(critical == i)) for i, item in enumerate(self.headroom)}


def baf_route(chain: Chain, factors: Factors) -> tuple[str, Value] | None:
    if "baf_fish" in factors:  # every method's first choice
        return "BAF", factors["baf_fish"]
    routes = baf_routes(factors)
    return next(((name, routes[name]) for name in ROUTES[chain.method] if name in routes), None)


def _aquatic_levels(chain: Chain, factors: Factors) -> dict[str, Value]:
    """Concentrations in one food web, in proportion: of all that the factors link together."""
    route, tmf = baf_route(chain, factors), factors.get("tmf")
    measured = {
        name: factors[key]
        for name, food in chain.foods.items()
        if "terrestrial" not in food.compartments
        and (key := "baf_bivalves" if name == "bivalves" else f"accumulation_{name}") in factors
    }
    levels: dict[str, Value] = {"water": 1.0, **measured} if route or measured else {}

    def over_fish(item: str, level: float, tmf: Value) -> Value:
        return tmf ** (level - FISH_LEVEL) * chain.ratio(item, "fish")

    if route:
        levels["fish"] = route[1]
    elif "bivalves" in measured and tmf is not None:
        levels["fish"] = levels["bivalves"] / over_fish("bivalves", 2, tmf)
    elif not measured or not measured.keys() & chain.limits.keys():
        levels = {"fish": 1.0}
    if "fish" in levels and tmf is not None:
        for name, food in chain.foods.items():
            if name not in levels and food.trophic_level is not None:
                levels[name] = levels["fish"] * over_fish(name, food.trophic_level, tmf)
        if chain.monitored_level is not None:
            levels["fish_monitored"] = levels["fish"] * tmf ** (chain.monitored_level - FISH_LEVEL)
    return levels


def _land_levels(chain: Chain, factors: Factors) -> dict[str, Value]:
    if "bsaf" not in factors:
        return {"earthworms": 1.0}
    own = {
        name: factors[f"accumulation_{name}"]
        for name, food in chain.foods.items()
        if name not in FOODS and "terrestrial" in food.compartments
    }
    return {"soil": 1.0, "earthworms": factors["bsaf"] * chain.worm_per_bsaf, **own}


def _wanted(chain: Chain, name: str) -> dict[str, str]:
    """A compartment's standards, each with the reason that it would be missing for."""
    own = [n for n, food in chain.foods.items() if n not in FOODS and name in food.compartments]
    if name == "terrestrial":
        return dict.fromkeys(["earthworms", *own, "soil"], "no [bsaf] given")
    link = "[bcf]" if chain.method == "added-risk" else "[bcf] with [tmf] or [bmf_fish]"
    water = f"no [baf_fish] given, nor {link}"
    if name == "human":
        return {"fish": "", "water": water}
    monitored = {"fish_monitored": "no [tmf] given"} if chain.monitored_level else {}
    unlinked = dict.fromkeys(own, "no [tmf] or [baf_fish] given to link it to fish")
    return {"fish": _NO_TMF, **monitored, "bivalves": _NO_TMF, **unlinked, "water": water}


def compartment(name: str, chain: Chain, threshold: Value | None, factors: Factors) -> Outcome:
    """The standards of one compartment, all set by its critical food item."""
    wanted, outcome = _wanted(chain, name), Outcome()
    prey = "earthworms" if name == "terrestrial" else "fish"
    if name == "human":
        limits: dict[str, Value] = {"fish": chain.human_fish} if chain.human_fish else {}
    else:
        limits = {
            item: threshold * ratio
            for item, ratio in chain.limits.items()
            if threshold is not None and name in chain.foods[item].compartments
        }
    if not limits:
        return outcome
    levels = _land_levels(chain, factors) if prey != "fish" else _aquatic_levels(chain, factors)
    if name == "human" and "fish" not in levels:
        levels = {"fish": 1.0}
    if "birds_mammals" in limits:
        if "bmf_birds_mammals" not in factors or prey not in levels:
            return Outcome(omitted=dict.fromkeys(wanted, _NO_BMF if prey in levels else _NO_TMF))
        step = factors["bmf_birds_mammals"] * chain.ratio("birds_mammals", prey)
        levels["birds_mammals"] = levels[prey] * step

    outcome.headroom = {item: limits[item] / levels[item] for item in limits if item in levels}
    outcome.not_compared = [item for item in limits if item not in levels]
    allowed = reduce(np.minimum, outcome.headroom.values())
    outcome.standards = {item: allowed * levels[item] for item in wanted if item in levels}
    outcome.omitted = {item: reason for item, reason in wanted.items() if item not in levels}

    if name == "marine" and chain.marine_step_in_water and "water" in levels:
        if "bmf_birds_mammals" in factors:
            outcome.standards["water"] = outcome.standards["water"] / factors["bmf_birds_mammals"]
        else:
            del outcome.standards["water"]
            outcome.omitted["water"] = _NO_BMF
    if name != "terrestrial":
        _partition(outcome, name, chain, factors)
    return outcome


def _partition(outcome: Outcome, name: str, chain: Chain, factors: Factors) -> None:
    per_water: dict[str, Value] = {}
    if "koc" in factors:
        suspended = chain.suspended_mg_l["freshwater" if name == "human" else name]
        per_water["water_total"] = total_per_dissolved(
            factors["koc"], chain.suspended_carbon, suspended
        )
        per_water["sediment"] = factors["koc"] * chain.sediment_carbon
    if "kp_sediment" in factors:
        per_water["sediment"] = factors["kp_sediment"]
    if name == "human":
        per_water.pop("sediment", None)
    elif "sediment" not in per_water:
        outcome.omitted["sediment"] = "no [kp_sediment] or [koc] given"
    for medium, ratio in per_water.items():
        if "water" in outcome.standards:
            outcome.standards[medium] = outcome.standards["water"] * ratio
        else:
            outcome.omitted[medium] = outcome.omitted["water"]


def over_background(addition: Value, background: Value) -> dict[str, Value]:
    """The maximum permissible and the negligible concentration (Smit et al. 2000, §2.3.1)."""
    return {"mpc": addition + background, "nc": addition / 100 + background}
