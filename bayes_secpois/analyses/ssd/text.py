"""What an SSD's result says in words."""

from collections.abc import Mapping

from bayes_secpois.analyses.ssd.fits import Fits, hc, percent_affected
from bayes_secpois.analyses.ssd.question import Question
from bayes_secpois.inference.ssd_likelihood import DISTRIBUTIONS
from bayes_secpois.results.records import quantiles
from bayes_secpois.results.wording import number, percent

_COMBINED = {"geometric-mean": "their geometric mean", "lowest": "the lowest of them"}
_TOLD_APART = 0.9


def answer(question: Question, fits: Fits, weights: Mapping[str, float]) -> list[str]:
    unit = f" {question.unit}" if question.unit else ""
    median, lower, upper = (number(v, 2) for v in quantiles(hc(fits.chosen, 5)).values())
    lines = [
        f"The HC5, at which 5% of species are affected, is {median}{unit} (90% interval {lower} "
        f"to {upper}), from a {DISTRIBUTIONS[question.distribution]} fit to "
        f"{len(question.species)} species."
    ]
    for at in question.concentrations:
        shares = quantiles(percent_affected(fits.chosen, at) / 100).values()
        median, lower, upper = map(percent, shares)
        lines.append(f"At {at:g}{unit}, {median} of species are affected ({lower} to {upper}).")
    best = max(weights, key=weights.__getitem__)
    if weights[best] > _TOLD_APART:
        lines.append(f"Of the two distributions, the data favour the {DISTRIBUTIONS[best]}.")
    else:
        lines.append("The data do not tell the log-normal and the log-logistic apart.")
    if len(question.species) == 1:
        lines.append("One species says nothing of the spread: that comes wholly from the prior.")
    return lines


def assumptions(question: Question) -> list[str]:
    species = question.species
    lines = [
        "The species are a random sample of those to be protected, and their values are "
        "comparable and free of error. No assessment factor is applied.",
        "The wildlife prior on the spread between species comes from birds and mammals. For "
        "other organisms, compare with --prior reference."
        if question.sigma_prior
        else "The reference prior is flat in the mean and in the log of the spread, so no prior "
        "knowledge enters.",
    ]
    if several := [one for one in species if len(one.reported) > 1]:
        line = f"Several values for one species count as {_COMBINED[question.combine]}"
        line += f" ({len(several)} species)."
        limits = any(v.below or v.above for one in several for v in one.reported)
        if limits and question.combine == "geometric-mean":
            line += (
                " A < or > value is left out where the mean of the species' other values meets "
                "it; otherwise the mean becomes a limit too."
            )
        lines.append(line)
    if censored := sum(not one.value.exact for one in species):
        lines.append(f"Known only as a limit or a range, and fitted as such: {censored} species.")
    if unnamed := sum(not one.named for one in species):
        lines.append(f"Each row without a species name counts as one species ({unnamed} in all).")
    if not question.unit:
        lines.append(
            "The table gives no unit. All values are taken to share one, as do the results."
        )
    return lines


def methods(question: Question) -> str:
    prior, species = question.sigma_prior, question.species
    spread = (
        f"its standard deviation a log-normal prior (median {prior['median']:g}, SD of the "
        f"natural logarithm {prior['sd_ln']:g})"
        if prior
        else "so had the logarithm of its standard deviation"
    )
    sentences = [
        f"A {DISTRIBUTIONS[question.distribution]} species sensitivity distribution was fitted to "
        f"the values of {len(species)} species."
    ]
    if any(len(one.reported) > 1 for one in species):
        sentences.append(
            f"Several values for a species were replaced by {_COMBINED[question.combine]}."
        )
    if not all(one.value.exact for one in species):
        sentences.append("Limits and ranges were treated as censored observations.")
    sentences += [
        f"On the log10 scale, the distribution's mean had a flat prior, and {spread}.",
        "The log-normal and the log-logistic were compared by their Bayes factor, estimated by "
        "bridge sampling.",
    ]
    if question.by_group:
        sentences.append("Each group was also fitted by itself, with the same priors.")
    return " ".join(sentences)
