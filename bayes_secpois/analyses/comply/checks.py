"""What a reader should know before trusting the verdicts."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from bayes_secpois.analyses.comply.adjust import Adjustment
from bayes_secpois.analyses.comply.posterior import Posterior
from bayes_secpois.analyses.comply.series import Series
from bayes_secpois.analyses.comply.standard import Standard
from bayes_secpois.analyses.comply.verdicts import CONFLICT, SURE, tiers
from bayes_secpois.inference.priors import Priors
from bayes_secpois.inputs.monitoring.samples import WHOLE
from bayes_secpois.inputs.tables import key
from bayes_secpois.phrases import counted, listed
from bayes_secpois.results.model_checks import PriorUse, predictive_check, prior_check
from bayes_secpois.results.records import Check
from bayes_secpois.results.wording import percent, trimmed

_WIDE_SCATTER = 3  # times the typical one
_FAR_FROM_STANDARD = 1e4


def some(names: Iterable[str]) -> str:
    return listed(names, 4, "; ")  # a label has commas of its own


def checks(
    series: Sequence[Series],
    adjustment: Adjustment,
    posterior: Posterior,
    standard: Standard,
    priors: Priors,
) -> list[Check]:
    uses = [
        use
        for pool, fit in posterior.scatter.items()
        for use in (
            PriorUse(f"the scatter of {pool} within a site", priors["scatter"], fit.typical),
            PriorUse(
                f"how sites differ in {pool} scatter", priors["scatter_variation"], fit.variation
            ),
        )
    ]
    labels = [f"row {adjusted.sample.row}" for one in series for adjusted in one.samples]
    return [
        _limits(series, standard),
        *_gaps(adjustment, standard),
        *_tissues(series),
        *_speciation(series, standard),
        *_trophic(series, standard),
        *_oddities(series, posterior),
        prior_check(posterior.smallest, uses),
        predictive_check("the monitoring results", np.hstack(posterior.scores), labels, "fit"),
    ]


def _limits(series: Sequence[Series], standard: Standard) -> Check:
    name = "quantification_limit"
    over = [(s, sum(limit > standard.value(s.medium) for limit in s.limits)) for s in series]
    if not (count := sum(n for _, n in over)):
        return Check(name, "pass", "No non-detect has a limit above the standard.")
    text = (
        f"The limit of quantification (LOQ), as adjusted, is above the standard for "
        f"{counted(count, 'non-detect')} ({some(s.label for s, n in over if n)}). Such a "
        "result cannot show that the standard is met."
    )
    if any(n == len(s.samples) for s, n in over):
        text += " Where a site has no other, it is undecided and its probability is mostly prior."
    return Check(name, "warn", text)


def _gaps(adjustment: Adjustment, standard: Standard) -> Iterator[Check]:
    guessed = [gap for gap in adjustment.gaps if gap.origin.startswith("standard")]
    if unknown := [gap for gap in guessed if gap.what == "level" and gap.origin == "standard fish"]:
        yield Check(
            "trophic_levels",
            "warn",
            f"No trophic level is given for: {some(gap.who for gap in unknown)}. They are taken "
            f"to be at the standard's level, {standard.level:g}. Most monitored fish are lower, "
            f"and each level lower raises a result {trimmed(standard.tmf)}-fold. Give levels in "
            "a column trophic_level, or with --species-table.",
        )
    for content in dict.fromkeys(gap.what for gap in guessed if gap.what != "level"):
        who = some(gap.who for gap in guessed if gap.what == content)
        yield Check(
            f"{content}_content",
            "warn",
            f"No {content} content is given for: {who}. "
            "That of the standard fish or bivalve stands in, and can be far off. Give it in a "
            f"column {content}_percent, or with --species-table.",
        )


def _tissues(series: Sequence[Series]) -> Iterator[Check]:
    tissues = {s.tissue for s in series if s.pool == "biota"}
    if parts := sorted(tissues.difference(WHOLE)):
        apart = " Each tissue has its own verdict; none are pooled." * (len(tissues) > 1)
        yield Check(
            "tissues",
            "warn",
            f"Results in {', '.join(parts[:8])} are not converted to the whole body, which is what "
            f"predators eat, beyond the normalisation.{apart}",
        )


def _speciation(series: Sequence[Series], standard: Standard) -> Iterator[Check]:
    name = key(standard.result.substance)
    if "inorganicmercury" in name and any(s.pool == "biota" for s in series):
        text = "This standard is for inorganic mercury, but most mercury in fish is methylmercury. "
        yield Check("speciation", "warn", text + "Hold total mercury against that standard too.")
    elif "methylmercury" in name:
        text = "This standard is for methylmercury. Results for total mercury overstate it: "
        yield Check("speciation", "warn", text + "little in fish, more in bivalves and water.")


def _trophic(series: Sequence[Series], standard: Standard) -> Iterator[Check]:
    if not any(s.medium == "fish" for s in series):
        return
    estimate = standard.result.parameters.get("tmf")
    if estimate is None:
        levels = {(a.sample.level, a.sample.kind) for s in series for a in s.samples}
        if any(level not in (None, standard.level) or kind == "bivalve" for level, kind in levels):
            text = "The standard has no TMF, so results are not adjusted for trophic level. If the "
            text += "substance magnifies, low levels look too clean. Add [tmf] to the assessment."
            yield Check("trophic_adjustment", "warn", text)
        return
    p_magnifies = float(np.mean(standard.result.posterior["tmf"].values > 1))
    if (p_magnifies if standard.magnifies else 1 - p_magnifies) < SURE:
        yield Check(
            "trophic_adjustment",
            "warn",
            f"The guidance TMF of {trimmed(standard.tmf)} decides that results are "
            f"{'' if standard.magnifies else 'not '}adjusted for trophic level, but the "
            f"probability that the substance magnifies is {percent(p_magnifies)}.",
        )


def _oddities(series: Sequence[Series], posterior: Posterior) -> Iterator[Check]:
    typical = {pool: np.median(fit.typical) for pool, fit in posterior.scatter.items()}
    pairs = list(zip(series, posterior.rows, strict=True))
    if wide := [
        s.label for s, row in pairs if row["scatter"] > max(_WIDE_SCATTER * typical[s.pool], 0.5)
    ]:
        text = f"Samples scatter far more than elsewhere at: {some(wide)}. Check values and units."
        yield Check("scatter", "warn", text)
    ratios = {s.label: row["adjusted"] / row["standard"] for s, row in pairs if row["adjusted"]}
    if far := [s for s, r in ratios.items() if not 1 / _FAR_FROM_STANDARD < r < _FAR_FROM_STANDARD]:
        text = f"Results lie over 10,000-fold from the standard at: {some(far)}. Check the units."
        yield Check("units", "warn", text)
    if conflicts := [row["site"] for row in tiers(posterior.rows) if row["outcome"] == CONFLICT]:
        text = f"Water meets its standard but biota exceed theirs at: {some(conflicts)}. "
        yield Check("tiers", "warn", text + "The water standard may not be protective there.")
