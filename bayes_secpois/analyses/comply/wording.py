"""A compliance run in sentences."""

from collections import Counter
from collections.abc import Iterator

from bayes_secpois.analyses.comply.adjust import Adjustment
from bayes_secpois.analyses.comply.standard import Standard
from bayes_secpois.analyses.comply.verdicts import SURE, Rows, tiers
from bayes_secpois.phrases import counted
from bayes_secpois.results.wording import readable_unit, trimmed


def answer(rows: Rows, standard: Standard) -> Iterator[str]:
    for medium in ("water", "fish", "bivalves"):
        if not (own := [row for row in rows if row["medium"] == medium]):
            continue
        unit, factor = readable_unit(standard.result.standards[standard.name(medium)])
        sites, verdicts = len({row["site"] for row in own}), Counter(r["verdict"] for r in own)
        what = counted(sites, "site")
        if len(own) > sites:
            what = f"{len(own):,} cases (by year and tissue) at {what}"
        yield (
            f"Against the {standard.compartment} standard of "
            f"{trimmed(standard.value(medium) * factor)} {unit} in {medium}, of {what}: "
            f"{verdicts['exceeds']:,} exceeding, {verdicts['meets']:,} meeting, "
            f"{verdicts['undecided']:,} undecided."
        )
    if outcomes := Counter(row["outcome"] for row in tiers(rows)):
        counts = "; ".join(f"{outcome}: {n:,}" for outcome, n in outcomes.most_common())
        yield f"Taking water first and then biota, {counts}."
    yield f"A verdict needs a probability of {SURE:.0%}, and is about the site's geometric mean."


def _adjustment(standard: Standard) -> str:
    basis = standard.normalisation
    content = f"normalised to {trimmed(standard.percent('fish', basis))}% {basis} weight"
    content = "compared on wet weight" if basis == "wet" else content.replace("d weight", "d")
    if standard.magnifies:
        level = f"adjusted to trophic level {standard.level:g}"
        return f"{content} and {level} (guidance TMF {trimmed(standard.tmf)})"
    why = "there is no TMF"
    if standard.tmf is not None:
        why = f"the substance does not magnify (TMF {trimmed(standard.tmf)})"
    return f"{content}, with no trophic adjustment because {why}"


def assumptions(adjustment: Adjustment, standard: Standard, why_compartment: str) -> Iterator[str]:
    media = {adjusted.medium for adjusted in adjustment.samples}
    yield f"The {standard.compartment} standard applies{why_compartment}."
    if "fish" in media:
        yield f"Biota are {_adjustment(standard)}."
    if "bivalves" in media:
        yield "Bivalves are held against their own standard, at its composition and trophic level."
    if n := sum(a.medium != "water" and not a.sample.basis for a in adjustment.samples):
        yield f"Wet weight is assumed for {counted(n, 'result')} whose unit gives no basis."
    if "water" in media:
        yield "Water results are taken as dissolved concentrations, as the standard is."
        if standard.result.settings["method"] == "added-risk":
            yield (
                "Water is held against the MPC, which includes the background."
                if standard.name("water").endswith("_mpc")
                else "No background is given, so all that is measured in water counts as added."
            )
    if any(adjusted.value.below for adjusted in adjustment.samples):
        yield (
            "A non-detect counts as half its limit in the guidance's adjusted value, and as "
            "anything below its limit in the posterior."
        )
    yield (
        "The samples of a site and year are independent and log-normal. Sites share what is "
        "known about their scatter, and nothing about their level."
    )


def methods(adjustment: Adjustment, standard: Standard, sites: int) -> str:
    text = (
        f"Monitoring results ({len(adjustment.samples):,} from {counted(sites, 'site')}) were "
        f"compared with the {standard.compartment} standard for {standard.result.substance}. "
    )
    if any(adjusted.medium != "water" for adjusted in adjustment.samples):
        text += f"Following Kidd et al. (2019), biota were {_adjustment(standard)}. "
    text += (
        "Results were modelled as log-normal per site, year and tissue, with non-detects censored "
        "at their limits, independent means and partially pooled standard deviations. "
    )
    if standard.magnifies:
        text += (
            "Each posterior draw of the TMF served both the standard and the adjustment, trophic "
            "levels were uncertain, and the monitoring data did not update the TMF. "
        )
    if any(adjusted.medium == "water" for adjusted in adjustment.samples):
        text += "Water was assessed first and biota second (Moermond and Verbruggen 2011). "
    return text + f"A verdict required a posterior probability of {SURE}."
