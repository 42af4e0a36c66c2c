"""The priors of `comply`."""

from bayes_secpois.errors import InputError
from bayes_secpois.inference.priors import Overrides, Prior, resolve

_LEAST_SITE_SD = 0.5

PRIORS = {
    "site_level": Prior(
        "log10 of a site's geometric mean over the standard",
        "normal",
        {"mean": 0.0, "sd": 2.0},
        "Even odds of exceeding, anywhere within a factor of 10,000. Each site has this prior "
        "for itself, so no site pulls another across the standard.",
        judgement=True,
    ),
    "scatter": Prior(
        "typical SD of log10 results within a site and year",
        "log-normal",
        {"median": 0.25, "sd_ln": 0.6},
        "Samples differ by a factor of 1.2 to 6. It sets the width when no site has replicates.",
        judgement=True,
    ),
    "scatter_variation": Prior(
        "spread of the ln of that SD between sites",
        "log-normal",
        {"median": 0.3, "sd_ln": 0.6},
        "Most sites scatter between half and twice as much as the typical one.",
        judgement=True,
    ),
    "trophic_level": Prior(
        "error of a species' trophic level: one given without its SD, and an unknown one",
        "known error",
        {"sd": 0.3, "unknown_sd": 0.5},
        "Levels from isotopes are good to about 0.1 and from diets to about 0.5. Most monitored "
        "fish lie within one level of the standard's.",
        judgement=True,
    ),
    "borrowed_content": Prior(
        "error of a log10 content taken from other samples of the species and tissue",
        "known error",
        {"lipid": 0.2, "dry": 0.08, "protein": 0.08},
        "Lipid changes with season and site by a factor of about 2; water and protein far less.",
        judgement=True,
    ),
    "reference_content": Prior(
        "error of a log10 content taken from the guidance's standard fish or bivalve",
        "known error",
        {"lipid": 0.4, "dry": 0.15, "protein": 0.15},
        "Lean and fat fish lie a factor of 5 or more to either side of 5% lipid.",
        judgement=True,
    ),
}


def resolved(overrides: Overrides | None) -> dict[str, Prior]:
    priors = resolve(PRIORS, overrides)
    if priors["site_level"]["sd"] < _LEAST_SITE_SD:
        raise InputError(
            f"priors.site_level.sd: give at least {_LEAST_SITE_SD}. "
            "A narrower prior would decide the verdicts in place of the samples."
        )
    return priors
