"""The tables of an SSD's result."""

from collections.abc import Mapping
from typing import Any

from bayes_secpois.analyses.ssd.fits import Fits, hc, percent_affected
from bayes_secpois.analyses.ssd.question import Question, log_bounds, obstacle
from bayes_secpois.inference.ssd_likelihood import (
    DISTRIBUTIONS,
    maximum_likelihood,
    quantile,
    spread_is_identified,
)
from bayes_secpois.results.records import Listing, quantiles

_INTERVAL = {"median": "Median", "lower": "5%", "upper": "95%"}


def listings(question: Question, fits: Fits, weights: Mapping[str, float]) -> dict[str, Listing]:
    found = {"distributions": _distributions(question, fits, weights)}
    if question.by_group:
        found["groups"] = _groups(question, fits)
    return found | _species(question)


def _in_unit(title: str, question: Question) -> str:
    return f"{title} ({question.unit})" if question.unit else title


def _distributions(question: Question, fits: Fits, weights: Mapping[str, float]) -> Listing:
    low, high = log_bounds(question.species)
    rows = []
    for name, draws in fits.by_distribution.items():
        best = None
        if spread_is_identified(low, high):
            mu, sigma = maximum_likelihood(name, low, high)
            best = float(10 ** (mu + sigma * quantile(name, 0.05)))
        rows.append(
            {
                "distribution": DISTRIBUTIONS[name],
                "p_distribution": weights[name],
                **quantiles(hc(draws, 5)),
                "maximum_likelihood": best,
            }
        )
    return Listing(
        _in_unit("HC5 by distribution", question),
        {"distribution": "Distribution", "p_distribution": "Probability"}
        | _INTERVAL
        | {"maximum_likelihood": "Maximum likelihood"},
        rows,
        "The probabilities start from even odds, and say nothing of any third distribution.",
    )


def _groups(question: Question, fits: Fits) -> Listing:
    rows: list[dict[str, Any]] = []
    for name, species in question.groups.items():
        group = {"group": name, "species": len(species)}
        if reason := obstacle(species, question.sigma_prior):
            rows.append(group | {"note": f"not fitted: {reason}"})
            continue
        draws = fits.by_group[name]
        found = {_in_unit(f"HC{p:g}", question): hc(draws, p) for p in question.percents}
        for at in question.concentrations:
            found[f"% affected at {at:g}"] = percent_affected(draws, at)
        rows += [group | {"quantity": label} | quantiles(d) for label, d in found.items()]
    return Listing(
        "Each group by itself",
        {
            "group": "Group",
            "species": "Species",
            "quantity": "Quantity",
            **_INTERVAL,
            "note": "Note",
        },
        rows,
        "With few species in a group, the prior sets its spread." if question.sigma_prior else "",
    )


def _species(question: Question) -> dict[str, Listing]:
    headers = {"species": "Species", "group": "Group", "value": "Value used", "from": "From"}
    rows = [
        {
            "species": one.name,
            "group": one.group,
            "value": one.value.face if one.value.exact else str(one.value),
            "from": "; ".join(map(str, one.reported)) if len(one.reported) > 1 else None,
        }
        for one in sorted(question.species, key=lambda one: one.value.face)
    ]
    found = {"species": Listing(_in_unit("Species", question), headers, rows, in_terminal=False)}
    if combined := [row for row in rows if row["from"]]:
        title = _in_unit("Species with several values", question)
        found["combined"] = Listing(title, headers, combined)
    return found
