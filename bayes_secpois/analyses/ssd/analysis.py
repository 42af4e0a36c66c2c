"""From a table to a checked question, and on to its result."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from bayes_secpois.analyses.ssd.question import Question, obstacle
from bayes_secpois.errors import InputError
from bayes_secpois.inference.fit import DEFAULT_SEED
from bayes_secpois.inference.priors import Overrides, resolve
from bayes_secpois.inference.ssd_likelihood import DISTRIBUTIONS
from bayes_secpois.inference.standard_priors import PRIORS
from bayes_secpois.inputs.options import choice, numbers
from bayes_secpois.inputs.species_values import read_species_values
from bayes_secpois.inputs.tables import ReadOptions

if TYPE_CHECKING:
    from bayes_secpois.results.result import Result


def ssd(
    table: Any,
    *,
    distribution: Literal["lognormal", "loglogistic"] = "lognormal",
    prior: Literal["wildlife", "reference"] = "wildlife",
    hc: float | Sequence[float] = (),
    at: float | Sequence[float] = (),
    by_group: bool = False,
    combine: Literal["geometric-mean", "lowest"] = "geometric-mean",
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    where: Mapping[str, str] | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    priors: Overrides | None = None,
    seed: int = DEFAULT_SEED,
) -> "Result":
    """Fit a species sensitivity distribution to a table (a path or a DataFrame).

    `hc` adds percentages of species to the HC5 and HC50. `at` gives concentrations, in the
    table's unit, at which to estimate the percentage affected. `by_group` also fits each group
    apart. `combine` says how several values for one species become one.
    """
    choice("distribution", distribution, DISTRIBUTIONS)
    choice("prior", prior, ("wildlife", "reference"))
    choice("combine", combine, ("geometric-mean", "lowest"))
    percents = numbers("hc", hc, 0.001, 99.999, "a percentage of species from 0.001 to 99.999")
    concentrations = numbers("at", at, 1e-30, 1e30, "a concentration above 0")
    if not isinstance(by_group, bool):
        raise InputError(f"by_group: give True or False, not {by_group!r}.")
    sigma_prior = resolve({"species_sd": PRIORS["species_sd"]}, priors)["species_sd"]
    if prior == "reference" and sigma_prior.overridden:
        raise InputError(
            "priors.species_sd is the wildlife prior. Choose that, or remove the change."
        )

    options = ReadOptions(sheet, columns or {}, where or {}, decimal, encoding)
    species, unit, read = read_species_values(table, options, combine)
    question = Question(
        species=species,
        unit=unit,
        distribution=distribution,
        sigma_prior=sigma_prior if prior == "wildlife" else None,
        percents=sorted({5.0, 50.0, *percents}),
        concentrations=concentrations,
        by_group=by_group,
        combine=combine,
    )
    name = read.file.name
    if reason := obstacle(species, sigma_prior):
        raise InputError(f"{name}: {reason}, so the SSD could lie anywhere. Add a measured value.")
    if reason := obstacle(species, question.sigma_prior):
        raise InputError(f"{name}: {reason}. Add species, or use the wildlife prior.")
    if by_group and not any(one.group for one in species):
        raise InputError(
            f"{name}: no species has a group. Add a group column, or name it with "
            "--column group=HEADER."
        )

    from bayes_secpois.analyses.ssd.outcome import outcome  # PyMC, now that the input is sound

    return outcome(question, read, options, seed)
