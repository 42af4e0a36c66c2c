"""The tables that lead from study to standard, and those that explain the result."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bayes_secpois.analyses.derive import labels
from bayes_secpois.analyses.derive.case import Case
from bayes_secpois.analyses.derive.checks import routes_to_baf
from bayes_secpois.analyses.derive.species import UNITS
from bayes_secpois.analyses.derive.standards import Standards
from bayes_secpois.analyses.derive.toxicity import Toxicity
from bayes_secpois.arrays import Value
from bayes_secpois.guidance import energy
from bayes_secpois.guidance.food_chain import baf_route
from bayes_secpois.guidance.protection import extrapolation_constant
from bayes_secpois.inputs.numbers import Measured
from bayes_secpois.results.records import Listing, quantiles
from bayes_secpois.results.wording import trimmed

_POSTERIOR = {"median": "Median", "lower": "5%", "upper": "95%"}
# The standards that compete to be the strictest, by what is measured.
_GOALS = {
    "freshwater fish": ("freshwater_fish", "human_fish"),
    "fresh water": ("freshwater_water", "human_water", "direct_water"),
    "marine fish": ("marine_fish", "human_fish"),
    "sea water": ("marine_water", "human_water", "direct_water"),
    "soil": ("terrestrial_soil", "direct_soil"),
}
_PROTECTS = {"human": "people", "direct": "directly exposed species"}


def _measured(value: Measured | None) -> float | str | None:
    if value is None:
        return None
    return value.face if value.exact else format(value, ".4g")


def studies(case: Case, toxicity: Toxicity) -> Listing:
    unit, rows = UNITS[case.assessment.method], []
    selected = {level.study.identity: level for level in toxicity.species}
    for level in toxicity.levels:
        study, chosen = level.study, selected[level.study.identity]
        on_line = case.assessment.method == "energy" and "dose" in level.routes
        line = "birds" if study.group == "bird" else toxicity.mammal_line
        used = "in mean" if study.row in chosen.merged else "yes" if level is chosen else "no"
        rows.append(
            {
                "row": study.row,
                "species": study.species,
                "reported": study.reported,
                "dee": energy.dee_kj_d(study.body_weight_g or 0, line) if on_line else None,
                "by_diet": _measured(level.routes.get("diet")),
                "by_dose": _measured(level.routes.get("dose")),
                "divisor": " × ".join(f"{f:g} ({why})" for why, f in level.divisors.items()) or "1",
                "level": _measured(level.value),
                "used": used,
            }
        )
    headers = {
        "row": "Row",
        "species": "Species",
        "reported": "Reported",
        "dee": "DEE, kJ/d",
        "by_diet": "By diet",
        "by_dose": "By dose",
        "divisor": "Divided by",
        "level": "No-effect level",
        "used": "Used",
    }
    return Listing(f"From study to chronic no-effect level ({unit})", headers, rows)


def steps(case: Case, inputs: Mapping[str, Value], guidance: Standards) -> Listing:
    chain, rows = case.chain, []

    def add(step: str, value: Value, unit: str) -> None:
        rows.append({"step": step, "value": float(value), "unit": unit})

    if toxicity := case.toxicity:
        unit, rule, key = UNITS[chain.method], toxicity.rule, toxicity.key_study
        for level in toxicity.species:
            if level.merged:
                add(f"Geometric mean for {level.study.species}", level.value.face, unit)
        if rule.kind == "lowest":
            add(f"Lowest species: {key.study.species}", key.value.face, unit)
        else:
            n = len(toxicity.species)
            k = extrapolation_constant(n, rule.distribution)
            add(f"HC5 of {n} species (k = {k:.2f})", inputs["threshold"] * rule.factor, unit)
        add(f"Threshold: divided by {rule.factor:g}", inputs["threshold"], unit)
        for item, ratio in chain.limits.items():
            per = " kJ/kg" if chain.method == "energy" else ""
            step = f"Limit in {labels.item_label(item)} on their own: × {trimmed(ratio, 4)}{per}"
            add(step, inputs["threshold"] * ratio, "µg/kg ww")
    if route := baf_route(chain, inputs):
        add(f"Fish over water, as {route[0]}", route[1], "L/kg")
    if "bsaf" in inputs:
        add("Earthworms over soil", inputs["bsaf"] * chain.worm_per_bsaf, "kg soil/kg ww")
    critical = [
        f"{labels.group_label(name).lower()}, {labels.item_label(max(p, key=p.__getitem__))}"
        for name, outcome in guidance.outcomes.items()
        if len(outcome.headroom) > 1 and (p := outcome.p_critical())
    ]
    note = f"The critical item sets every standard of its compartment: {'; '.join(critical)}."
    headers = {"step": "Step", "value": "Guidance value", "unit": "Unit"}
    return Listing("From no-effect level to standard", headers, rows, note if critical else "")


def critical_items(found: Standards) -> dict[str, dict[str, float]]:
    outcomes = found.outcomes.items()
    return {name: o.p_critical() for name, o in outcomes if o.headroom and name != "human"}


def critical(guidance: Standards, posterior: Standards) -> Listing:
    by_guidance = critical_items(guidance)
    rows = [
        {
            "compartment": labels.group_label(name),
            "item": labels.item_label(item),
            "guidance": "critical" if by_guidance[name][item] else "",
            "p_critical": p,
        }
        for name, items in critical_items(posterior).items()
        for item, p in items.items()
        if len(items) > 1
    ]
    headers = {"compartment": "Compartment", "item": "Food item", "guidance": "By the guidance"}
    return Listing("Critical food item", headers | {"p_critical": "P(critical)"}, rows)


def strictest(guidance: Standards, posterior: Standards | None) -> Listing:
    rows = []
    for medium, candidates in _GOALS.items():
        names = [name for name in candidates if name in (posterior or guidance).values]
        if len(names) < 2 or candidates[0] not in names:
            continue
        lowest = min(names, key=lambda name: float(guidance.values[name]))
        for i, name in enumerate(names):
            row: dict[str, Any] = {
                "medium": medium,
                "standard": name,
                "goal": _PROTECTS.get(labels.split(name)[0], "birds and mammals"),
                "guidance": "strictest" if name == lowest else "",
            }
            if posterior:
                draws = np.broadcast_arrays(*(posterior.values[other] for other in names))
                row["p_strictest"] = float(np.mean(np.argmin(draws, axis=0) == i))
            rows.append(row)
    headers = {"medium": "In", "goal": "Protection goal", "guidance": "By the guidance"}
    return Listing("Strictest protection goal", headers | {"p_strictest": "P(strictest)"}, rows)


def routes(case: Case, inputs: Mapping[str, Value], draws: Mapping[str, Value] | None) -> Listing:
    sampled = routes_to_baf(case, draws) if draws else {}
    rows = [
        {"route": name, "guidance": float(value), **(quantiles(sampled[name]) if sampled else {})}
        for name, value in routes_to_baf(case, inputs).items()
    ]
    headers = {"route": "Route", "guidance": "Guidance", **_POSTERIOR}
    return Listing("Routes from water to fish (L/kg)", headers, rows if len(rows) > 1 else [])


def serious_risk(case: Case, guidance: Standards, posterior: Standards | None) -> Listing:
    rows = [
        {
            "standard": name,
            "label": labels.label(name, ""),
            "unit": labels.unit(name),
            "guidance": float(value),
            **(quantiles(posterior.values[name]) if posterior else {}),
        }
        for name, value in guidance.values.items()
        if labels.split(name)[0] not in ("human", "direct", "pooled") and not labels.split(name)[2]
        if posterior is None or name in posterior.values
    ]
    headers = {"label": "In", "unit": "Unit", "guidance": "Guidance", **_POSTERIOR}
    note = "The level at which half of the species exceed their no-effect level."
    if case.assessment.method == "added-risk":
        note += " These are additions to the background."
    return Listing("Serious risk concentrations", headers, rows, note, in_terminal=False)


def drivers(case: Case, shares: Mapping[str, Mapping[str, float]]) -> Listing:
    totals = {s: sum(v[s] for v in shares.values()) for s in next(iter(shares.values()), {})}
    sources = sorted(filter(totals.get, totals), key=lambda source: -totals[source])
    keys = {f"share_{source.replace(' ', '_').lower()}": source for source in sources}
    rows = [
        {"standard": name, "label": labels.label(name, case.assessment.method)}
        | {key: share[source] or None for key, source in keys.items()}
        for name, share in shares.items()
    ]
    headers = {"label": "Standard"} | {key: s[0].upper() + s[1:] for key, s in keys.items()}
    note = "Shares of the variance of the log standard, good to about 2 percentage points."
    if any(labels.split(name)[2] == "nc" for name in shares):
        note += " Those of an NC rest on its few highest draws, and are rougher."
    return Listing("Where the uncertainty comes from", headers, rows, note)


def next_measurement(case: Case, spans: Mapping[str, Mapping[str, float]]) -> Listing:
    options = [
        option
        for option in next(iter(spans.values()), {})
        if option == "now" or any(span[option] < 0.97 * span["now"] for span in spans.values())
    ]
    keys = {f"{option.replace(' ', '_').lower()}_span": option for option in options}
    rows = [
        {"standard": name, "label": labels.label(name, case.assessment.method)}
        | {key: span[option] for key, option in keys.items()}
        for name, span in spans.items()
        if len(options) > 1
    ]
    return Listing(
        "What to measure next",
        {"label": "Standard"} | {key: o[0].upper() + o[1:] for key, o in keys.items()},
        rows,
        "The 90% interval's upper end over its lower end: now, and as expected after each "
        "measurement. One that would gain under 3% is not shown.",
    )
