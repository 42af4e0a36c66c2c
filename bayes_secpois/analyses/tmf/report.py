"""A fitted food web as sentences, tables and the numbers of its figure."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from bayes_secpois.analyses.tmf.fitted import Fitted
from bayes_secpois.analyses.tmf.selection import weight
from bayes_secpois.analyses.tmf.source import Samples
from bayes_secpois.arrays import Floats
from bayes_secpois.guidance.trophic import tmf_from_slope, trophic_level
from bayes_secpois.inputs.food_web_weights import mass_unit
from bayes_secpois.phrases import listed
from bayes_secpois.results.records import Listing, Quantity, quantiles
from bayes_secpois.results.wording import number, percent

_SPREADS = {
    "web_species_sd": ("species_sd", "SD of species about the line"),
    "web_sample_sd": ("sample_sd", "SD of samples within a species"),
    "web_site_sd": ("site_sd", "SD of the TMF between sites"),
    "web_local_sd": ("local_sd", "SD of a species between sites"),
}


def parameters(fit: Fitted) -> dict[str, Quantity]:
    samples, draws, several = fit.samples, fit.draws, len(fit.samples.sites) > 1
    found = {}
    if samples.regressed:
        label = "TMF at a typical site" if several else "TMF"
        found["tmf"] = Quantity(label, "", samples.guidance, tmf_from_slope(fit.typical))
        if several:
            new_site = tmf_from_slope(fit.new_site)
            found["tmf_new_site"] = Quantity("TMF at a new site", "", None, new_site)
        if fit.design.offset.any():
            within = tmf_from_slope(draws["within_slope"] * draws["stretch"])
            found["within_species"] = Quantity(
                "Factor per level within a species", "", None, within
            )
        for prior, (name, label) in list(_SPREADS.items())[: 4 if several else 2]:
            found[name] = Quantity(label, "log10", None, draws[prior])
    if samples.web.from_isotopes:
        label = "Enrichment in δ15N per level (from its prior)"
        found["enrichment"] = Quantity(label, "‰", samples.step, draws["enrichment"])
        found["isotope_sd"] = Quantity(
            "SD of δ15N within a species", "‰", None, draws["isotope_sd"]
        )
    return found


def _interval(draws: Any, digits: int = 2) -> str:
    median, lower, upper = (number(value, digits) for value in quantiles(draws).values())
    return f"{median} (90% interval {lower} to {upper})"


def answer(fit: Fitted, levels: Mapping[int, Floats]) -> list[str]:
    samples = fit.samples
    if not samples.regressed:
        top = max(levels, key=lambda i: np.median(levels[i]))
        return [
            f"The highest trophic level is that of {samples.populations[top].species}: "
            f"{_interval(levels[top])}. Without concentrations there is no TMF."
        ]
    several, p = len(samples.sites) > 1, float(np.mean(fit.typical > 0))
    species = len({population.species for population in samples.modelled})
    finding = (
        "The substance magnifies up the food web"
        if p >= 0.95
        else "The substance is diluted up the food web"
        if p <= 0.05
        else "The data leave open whether the substance magnifies"
    )
    lines = [
        f"The {'typical ' * several}TMF on {weight(samples.normalisation)} is "
        f"{_interval(10**fit.typical)}, from {len(samples.regressed)} samples of {species} species"
        f"{f' at {len(samples.sites)} sites' * several}. Least squares, as in the guidance, gives "
        f"{number(samples.guidance)}.",
        f"{finding}: P(TMF > 1) is {percent(p)}.",
    ]
    if several:
        lines.append(f"At a site that was not sampled, expect {_interval(10**fit.new_site)}.")
    if samples.web.endotherms:
        lines.append(f"Birds and mammals are left out: {listed(samples.web.endotherms)}.")
    return lines


def _baseline_d15n(samples: Samples, site: str) -> float | None:
    means = [p.mean for p in samples.baseline if p.site == site]
    return float(np.mean(means)) if means else None


def species_listing(samples: Samples, levels: Mapping[int, Floats], base_level: float) -> Listing:
    counts = Counter(s.population for s in samples.regressed)
    below = Counter(
        s.population for s in samples.regressed if s.concentration and s.concentration.below
    )
    rows = []
    for i, p in enumerate(samples.populations):
        row: dict[str, Any] = {"site": p.site or None, "species": p.species}
        if samples.regressed:
            row |= {"samples": counts[p.site, p.species], "non_detects": below[p.site, p.species]}
        if not samples.web.from_isotopes:
            row["guidance"] = round(p.mean, 2)
        else:
            row |= {"isotope_samples": len(p.values), "d15n": round(p.mean, 2)}
            if (base := _baseline_d15n(samples, p.site)) is not None:
                level = trophic_level(p.mean, base, samples.step, base_level)
                row["guidance"] = round(float(level), 2)
        rows.append(row | (quantiles(levels[i]) if i in levels else {}))
    headers = {
        "site": "Site",
        "species": "Species",
        "samples": "Samples",
        "non_detects": "Non-detects",
        "isotope_samples": "δ15N values",
        "d15n": "δ15N",
        "guidance": "Guidance",
        "median": "Level",
        "lower": "5%",
        "upper": "95%",
    }
    if levels:
        return Listing("Trophic levels", headers, rows)
    return Listing("Species", headers, rows, "Name a --baseline to get trophic levels.")


def site_listing(fit: Fitted) -> Listing:
    samples, by_site = fit.samples, fit.by_site
    rows = [
        {
            "site": site,
            "species": sum(p.site == site for p in samples.modelled),
            "samples": sum(s.site == site for s in samples.regressed),
            "guidance": tmf_from_slope(line[1])
            if (line := samples.least_squares.get(site))
            else None,
            **quantiles(tmf_from_slope(by_site[..., i])),
            "p_above_1": float(np.mean(by_site[..., i] > 0)),
        }
        for i, site in enumerate(samples.sites)
    ]
    headers = {
        "site": "Site",
        "species": "Species",
        "samples": "Samples",
        "guidance": "Guidance",
        "median": "TMF",
        "lower": "5%",
        "upper": "95%",
        "p_above_1": "P(TMF > 1)",
    }
    return Listing("TMF by site", headers, rows, "Each site's TMF is drawn towards the others'.")


def baseline_assumption(samples: Samples, level: float) -> list[str]:
    names = listed(p.species for p in samples.baseline)
    return [f"The baseline ({names}) is at trophic level {level:g} exactly."] if names else []


def methods(samples: Samples, baseline_level: float, compared: bool) -> str:
    enrichment, parts = samples.all_priors["enrichment"], []
    if samples.web.from_isotopes:
        parts.append(
            "Each species had a latent mean δ15N at each site. The enrichment per trophic level "
            f"was log-normal, with median {enrichment['median']:g}‰ and an SD of "
            f"{enrichment['sd_ln']:g} in its natural logarithm."
        )
    else:
        parts.append("Trophic levels were taken as stated, with their errors where given.")
    parts += baseline_assumption(samples, baseline_level)
    if samples.regressed:
        parts.append(
            f"The TMF was estimated from the slope of log10 concentration on "
            f"{weight(samples.normalisation)} against trophic level between species, in a "
            "Bayesian hierarchical model with species effects and a separate slope within "
            f"species{', and with slopes partially pooled across sites' * (len(samples.sites) > 1)}"
            ". Non-detects were censored at their limits. The guidance value is the least-squares "
            "TMF of all samples (Kidd et al. 2019), with non-detects at half their limit."
        )
    if compared:
        parts.append(
            "Normalisations were compared on the same samples by leave-one-species-out predictive "
            "density, and by estimating the exponent of each tissue fraction."
        )
    return " ".join(parts)


def plot_data(fit: Fitted, baseline_level: float) -> dict[str, Any]:
    """Positions are δ15N or stated levels, and concentrations are log10."""
    samples, design, step = fit.samples, fit.design, fit.samples.step
    if not samples.regressed:
        return {}
    x = design.position[design.population] + design.offset
    panels = []
    for i, site in enumerate(samples.sites):
        here = np.flatnonzero(design.site[design.population] == i)
        grid = np.linspace(x[here].min() - 0.05, x[here].max() + 0.05, 25)
        away = grid - design.site_position[i]
        lines = fit.draws["intercepts"][..., i, None] + fit.draws["slopes"][..., i, None] * away
        line = samples.least_squares.get(site)
        panels.append(
            {
                "site": site,
                "baseline": _baseline_d15n(samples, site),
                "tmf": quantiles(tmf_from_slope(fit.by_site[..., i])),
                "species": [samples.regressed[row].species for row in here.tolist()],
                "x": (x[here] * step).tolist(),
                "y": design.face[here].tolist(),
                "below": np.isinf(design.low[here]).tolist(),
                "above": np.isinf(design.high[here]).tolist(),
                "grid": (grid * step).tolist(),
                "band": np.quantile(lines, (0.05, 0.5, 0.95), axis=(0, 1)).tolist(),
                "least_squares": (line[0] + line[1] * grid).tolist() if line else None,
            }
        )
    table = samples.tables[0]
    units = (row["unit"] for row in table.rows if row["unit"] and row["concentration"])
    return {
        "panels": panels,
        "species": list(dict.fromkeys(p.species for p in samples.modelled)),
        "enrichment": step if samples.web.from_isotopes else None,
        "baseline_level": baseline_level,
        "weight": weight(samples.normalisation),
        "unit": mass_unit(next(units, table.headers["concentration"])),
    }
