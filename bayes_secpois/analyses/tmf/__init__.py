"""Trophic levels and the trophic magnification factor, from field samples."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from bayes_secpois.analyses.tmf.source import levels_only, prepare
from bayes_secpois.errors import InputError
from bayes_secpois.guidance.trophic import BASELINE_LEVEL
from bayes_secpois.inference.fit import DEFAULT_SEED
from bayes_secpois.inference.food_web_priors import PRIORS
from bayes_secpois.inference.priors import Overrides, resolve
from bayes_secpois.inputs.examples import describe, table_or_example
from bayes_secpois.inputs.food_web import read_food_web
from bayes_secpois.inputs.food_web_weights import BASES
from bayes_secpois.inputs.options import choice
from bayes_secpois.inputs.tables import ReadOptions

if TYPE_CHECKING:
    from bayes_secpois.results.result import Result

_EXAMPLE_TABLE = "food_web.csv"


def tmf(
    table: Any,
    *,
    baseline: str | None = None,
    baseline_level: float = BASELINE_LEVEL,
    normalisation: Literal["lipid", "dry", "protein", "wet", "compare"] | None = None,
    basis: Literal["wet", "dry", "lipid", "protein"] | None = None,
    isotopes: Any = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    where: Mapping[str, str] | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    priors: Overrides | None = None,
    seed: int = DEFAULT_SEED,
) -> "Result":
    """The TMF between species and each species' trophic level, beside their guidance values.

    `table` is a path, a DataFrame or an example's name. `baseline` is the species or group at
    `baseline_level`. `normalisation` is the weight that the TMF is on: by default lipid, where
    the table allows it. `basis` is the weight that the concentrations are given on. `isotopes`
    is a second table, of δ15N in other individuals.
    """
    _check_options(baseline, baseline_level, normalisation)
    resolved = resolve(PRIORS, priors)
    table, example = table_or_example(table, _EXAMPLE_TABLE)
    options = ReadOptions(sheet, columns or {}, where or {}, decimal, encoding)
    web = read_food_web(table, options, isotopes)
    if baseline and not normalisation and "concentration" not in web.tables[0].headers:
        candidates = [levels_only(web, baseline, resolved)]
    else:
        candidates = prepare(web, normalisation, baseline, basis, resolved)
    settings = {
        "baseline": baseline,
        "baseline_level": float(baseline_level),
        "normalisation": normalisation or candidates[0].normalisation,
        "basis": candidates[0].basis,
        "isotopes": Path(web.tables[1].file.name).name if isotopes is not None else None,
        "sheet": sheet,
        "columns": dict(options.columns),
        "where": dict(options.where),
        "decimal": decimal,
        "encoding": encoding,
    }

    from bayes_secpois.analyses.tmf.run import run  # PyMC, now that the input is known to be good

    title = describe(example) if example else Path(web.tables[0].file.name).stem
    return run(candidates, title, settings, seed)


def _check_options(baseline: Any, level: Any, normalisation: Any) -> None:
    if normalisation is not None:
        choice("normalisation", normalisation, (*BASES, "compare"))
    if baseline is not None and not (isinstance(baseline, str) and baseline.strip()):
        raise InputError(f"baseline: give the name of one species or group, not {baseline!r}.")
    if isinstance(level, bool) or not isinstance(level, int | float) or not 1 <= level <= 5:
        raise InputError(f"baseline level: give a trophic level from 1 to 5, not {level!r}.")
    if baseline is None and level != BASELINE_LEVEL:
        raise InputError("A baseline level needs a baseline. Name its species with --baseline.")
