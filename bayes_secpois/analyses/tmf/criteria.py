"""The criteria of Kidd et al. (2019) for a TMF study, as far as a table can show them.

The paper gives a number only for the range of trophic levels. The other limits are ours.
"""

import re
from collections import Counter, defaultdict
from datetime import date, datetime
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np

from bayes_secpois.analyses.tmf.selection import is_detect, weight
from bayes_secpois.inputs.food_web import kind_of
from bayes_secpois.phrases import listed
from bayes_secpois.results.records import Check

if TYPE_CHECKING:
    from bayes_secpois.analyses.tmf.source import Samples

_Finding: TypeAlias = tuple[Literal["pass", "warn", "unknown"], str]
_LEAST_RANGE = 2.0
_LEAST_INVERTEBRATES = 3
_LEAST_SHARE = 0.25  # of the samples, in each half of the range of levels
_WIDEST_CARBON = 5.0  # ‰ between species' means, beyond what the trophic levels explain
_CARBON_PER_LEVEL = 1.0  # ‰
_SEASON_DAYS = 120
_WHOLE = r"whole(?!.?blood)|\bwb\b|\bwo\b|soft|entire|total body"
_WARM_NAMES = (
    r"\b(seal|whale|dolphin|porpoise|otter|bear|walrus|beluga|gull|cormorant|heron|tern|eider"
    r"|duck|eagle|osprey|grebe|guillemot|kittiwake|fulmar|penguin)s?$"
)


def study_checks(samples: "Samples") -> list[Check]:
    criteria = {
        "trophic_range": _range,
        "whole_bodies": _whole_bodies,
        "normalisation": _normalisation,
        "invertebrates": _invertebrates,
        "balance": _balance,
        "one_food_web": _one_food_web,
        "baseline": _baseline,
        "detection": _detection,
        "one_season": _one_season,
        "no_birds_or_mammals": _endotherms,
    }
    return [Check(name, *criterion(samples)) for name, criterion in criteria.items()]


def _at(samples: "Samples", site: str) -> str:
    return f" at {site}" if len(samples.sites) > 1 else ""


def _range(samples: "Samples") -> _Finding:
    site, span = min(samples.ranges.items(), key=lambda item: item[1])
    least = ", the narrowest site" * (len(samples.sites) > 1)
    text = f"The species span {span:.2f} trophic levels{_at(samples, site)}{least}"
    status: Literal["pass", "warn"] = "pass" if round(span, 2) >= _LEAST_RANGE else "warn"
    return status, f"{text}; Kidd et al. ask for {_LEAST_RANGE:g} or more."


def _whole_bodies(samples: "Samples") -> _Finding:
    tissues = [s.row["tissue"] for s in samples.regressed]
    if parts := [t for t in tissues if t and not re.search(_WHOLE, t.casefold())]:
        return "warn", (
            f"{len(parts)} samples are not whole bodies ({listed(parts)}). Convert them to whole "
            "bodies if you can."
        )
    if not all(tissues):
        return "unknown", "Whole bodies? Not every sample has a 'tissue' to say so."
    return "pass", "All samples are whole bodies."


def _normalisation(samples: "Samples") -> _Finding:
    return "unknown", (
        f"Does {weight(samples.normalisation)} suit the substance? With lipid, dry or protein "
        "contents, tmf --normalisation compare asks the data."
    )


def _invertebrates(samples: "Samples") -> _Finding:
    kinds = [(p.site, kind_of(p.group)) for p in samples.modelled]
    counts = Counter(site for site, kind in kinds if kind == "invertebrate")
    possible = counts + Counter(site for site, kind in kinds if kind is None)
    if (least := min(counts[site] for site in samples.sites)) >= _LEAST_INVERTEBRATES:
        each = " or more at each site" * (len(samples.sites) > 1)
        return "pass", f"There are {least} invertebrate taxa{each}."
    site = min(samples.sites, key=possible.__getitem__)
    if possible[site] >= _LEAST_INVERTEBRATES:
        return "unknown", "Several invertebrate taxa? Give each species' 'group' to show it."
    return "warn", (
        f"Too few invertebrate taxa{_at(samples, site)}: {counts[site]}, where Kidd et al. ask "
        "for several."
    )


def _balance(samples: "Samples") -> _Finding:
    design, shares = samples.design, {}
    for i, site in enumerate(samples.sites):
        levels = design.position[design.population][design.site[design.population] == i]
        shares[site] = float(np.mean(levels < (levels.min() + levels.max()) / 2))
    site = max(shares, key=lambda site: abs(shares[site] - 0.5))
    text = f"{shares[site]:.0%} of the samples{_at(samples, site)} are from the web's lower half"
    if _LEAST_SHARE <= shares[site] <= 1 - _LEAST_SHARE:
        return "pass", f"Sampling is balanced: {text}."
    return "warn", (
        f"Sampling is unbalanced: {text}. The posterior allows for that; least squares does not."
    )


def _one_food_web(samples: "Samples") -> _Finding:
    carbon = defaultdict(list)
    for sample in samples.web.samples:
        if sample.row["d13c"] is not None:
            carbon[sample.population].append(sample.row["d13c"])
    spans = {}
    for site in samples.sites:
        sources = {
            p.species: np.mean(carbon[site, p.species]) - _CARBON_PER_LEVEL * p.mean / samples.step
            for p in samples.modelled
            if p.site == site and carbon[site, p.species]
        }
        if len(sources) > 1:
            low, *_, high = sorted(sources, key=sources.__getitem__)
            spans[f"{low} and {high}{_at(samples, site)}"] = sources[high] - sources[low]
    if spans and max(spans.values()) > _WIDEST_CARBON:
        pair = max(spans, key=spans.__getitem__)
        return "warn", (
            f"δ13C differs by {spans[pair]:.1f}‰ between {pair}, beyond what their levels "
            "explain. They may not belong to one food web."
        )
    if not all(carbon[p.site, p.species] for p in samples.modelled):
        return "unknown", "One food web? Not every species has a 'd13c' to show it."
    return "pass", f"δ13C suits one food web: species lie within {max(spans.values()):.1f}‰."


def _baseline(samples: "Samples") -> _Finding:
    if not samples.web.from_isotopes:
        return "unknown", "A fitting baseline? The trophic levels are stated, without theirs."
    if not samples.baseline:
        return "warn", "No baseline is named. The TMF needs none, but absolute trophic levels do."
    if without := [s for s in samples.sites if s not in {p.site for p in samples.baseline}]:
        return "warn", f"The baseline has no δ15N at {listed(without)}: no absolute levels there."
    for site in samples.sites:
        base = np.mean([p.mean for p in samples.baseline if p.site == site])
        under = [
            p.species
            for p in samples.populations
            if p.site == site and p.mean < base - samples.step / 2
            if kind_of(p.group) != "producer"
        ]
        if under:
            return "warn", (
                f"{listed(under)}{_at(samples, site)}: over half a level below the baseline, "
                "which may then not be the base of this web. That moves the levels, not the TMF."
            )
    return "pass", f"The baseline is {listed(p.species for p in samples.baseline)}."


def _detection(samples: "Samples") -> _Finding:
    count, total = sum(not is_detect(s) for s in samples.regressed), len(samples.regressed)
    if not count:
        return "pass", "Every concentration is above its limit."
    return "warn", (
        f"{count} of {total} concentrations ({count / total:.0%}) are known only by a limit. "
        "The posterior allows for that; least squares does not."
    )


def _day(text: str | None) -> date | None:
    """Only dates that cannot be read in two ways."""
    for form in ("%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%Y-%m"):
        try:
            return datetime.strptime(re.split("[ T]", text or "")[0], form).date()
        except ValueError:
            continue
    return None


def _one_season(samples: "Samples") -> _Finding:
    days = [(s.site, _day(s.row["date"])) for s in samples.regressed]
    spans = {
        site: (max(known) - min(known)).days
        for site in samples.sites
        if (known := [day for at, day in days if at == site and day])
    }
    if spans and max(spans.values()) > _SEASON_DAYS:
        site = max(spans, key=spans.__getitem__)
        return "warn", f"Sampling{_at(samples, site)} took {spans[site]} days: over one season."
    if not all(day for _, day in days):
        return "unknown", "One season? Not every sample has a 'date' like 2024-06-30."
    return "pass", f"Each food web was sampled in one season ({max(spans.values())} days at most)."


def _endotherms(samples: "Samples") -> _Finding:
    unsure = [p.species for p in samples.modelled if not kind_of(p.group)]
    left_out = listed(samples.web.endotherms)
    done = f"Birds and mammals are left out of the TMF: {left_out}. " if left_out else ""
    mend = "A 'group' of bird or mammal leaves a species out; fish or invertebrate keeps it."
    if named := [s for s in unsure if re.search(_WARM_NAMES, s.casefold().replace("_", " "))]:
        return "warn", f"{done}The TMF may include birds or mammals: {listed(named)}. {mend}"
    if unsure:
        return "unknown", f"{done}Is any species in the TMF a bird or mammal? {mend}"
    return "pass", done.strip() or "There are no birds or mammals."
