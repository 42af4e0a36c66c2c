"""Monitoring results against a standard."""

from collections.abc import Mapping
from os import PathLike
from typing import Any, Literal

from bayes_secpois.analyses.comply.adjust import adjust
from bayes_secpois.analyses.comply.series import series_of
from bayes_secpois.analyses.comply.standard import COMPARTMENTS, Standard, finished_run
from bayes_secpois.analyses.derive import derive
from bayes_secpois.errors import InputError
from bayes_secpois.guidance.monitoring import STANDARD_LEVEL
from bayes_secpois.inference.fit import DEFAULT_SEED
from bayes_secpois.inference.monitoring_priors import resolved
from bayes_secpois.inference.priors import Overrides
from bayes_secpois.inputs.monitoring import read_monitoring
from bayes_secpois.inputs.monitoring.traits import with_traits
from bayes_secpois.inputs.options import choice
from bayes_secpois.inputs.schema import Assessment
from bayes_secpois.inputs.tables import ReadOptions
from bayes_secpois.results.result import Result


def comply(
    standard: Result | Assessment | str | PathLike[str],
    table: Any,
    *,
    compartment: Literal["freshwater", "marine", "human"] | None = None,
    substance: str | None = None,
    species_table: Any = None,
    standard_level: float = STANDARD_LEVEL,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    where: Mapping[str, str] | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    priors: Overrides | None = None,
    seed: int = DEFAULT_SEED,
) -> Result:
    """The probability that each site's geometric mean exceeds a standard.

    `standard` is a result of `derive`, its run folder, an assessment or an example's name.
    `table` holds the monitoring results, and `species_table` any trophic levels and contents
    that it lacks; each is a path or a DataFrame. `compartment` is freshwater by default, and
    marine for ICES DOME. `substance` picks one from a table of several. `standard_level` is the
    trophic level that an adopted standard refers to.

    The result's `details["sites"]` has one row per site, year and tissue.
    """
    if compartment is not None:
        choice("compartment", compartment, COMPARTMENTS)
    if not isinstance(standard_level, int | float) or not 2 <= standard_level <= 5:
        raise InputError(f"standard level: give a number from 2 to 5, not {standard_level!r}.")
    if not isinstance(standard, Result | Assessment | str | PathLike):
        raise InputError("Give the standard first, as a result, a path or a name; then the table.")
    chosen, run = resolved(priors), finished_run(standard)
    source: Any = standard
    # The guidance values are enough to find every fault in the table before anything is sampled.
    recipe = run or derive(source, guidance_only=True)

    options = ReadOptions(sheet, columns or {}, where or {}, decimal, encoding)
    monitoring = read_monitoring(table, options, recipe.substance, substance)
    samples, tables = monitoring.samples, [monitoring.table]
    if species_table is not None:
        monitoring.table.raise_problems()
        samples, traits = with_traits(samples, species_table)
        tables.append(traits)
    default, why = ("freshwater", ", by default; --compartment chooses another")
    if monitoring.is_dome:
        default, why = "marine", ", as ICES DOME holds marine data; --compartment chooses another"
    against = Standard(recipe, compartment or default, float(standard_level))
    adjustment = adjust(samples, monitoring.table, against, chosen)
    series = series_of(adjustment.samples, against, chosen["site_level"])

    from bayes_secpois.analyses.comply.report import report

    against = Standard(run or derive(source, seed=seed), against.compartment, against.level)
    return report(series, adjustment, against, tables, chosen, seed, "" if compartment else why)
