"""From a table of dietary BMFs to three fits: one under each convention, and a free one."""

from collections.abc import Mapping
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, Literal

from bayes_secpois.inference.dietary_priors import PRIORS
from bayes_secpois.inference.fit import DEFAULT_SEED
from bayes_secpois.inference.priors import Overrides, resolve
from bayes_secpois.inputs.dietary_bmfs import EXAMPLE_FILE, read_tests
from bayes_secpois.inputs.examples import table_or_example
from bayes_secpois.inputs.options import DIET_LIPID
from bayes_secpois.inputs.tables import ReadOptions

if TYPE_CHECKING:
    from bayes_secpois.results.result import Result


def lipid(
    table: Any,
    *,
    diet_lipid_percent: float = 5.0,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    where: Mapping[str, str] | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    priors: Overrides | None = None,
    seed: int = DEFAULT_SEED,
) -> "Result":
    """Compare lipid normalisation with 5% standardisation, over many dietary tests.

    `table` is a path, a DataFrame or an example's name. BMFs are reported on a diet of
    `diet_lipid_percent`; the default is the lipid content of a standard prey fish.
    """
    diet_lipid = DIET_LIPID.check(diet_lipid_percent, "diet_lipid_percent (--diet-lipid)") / 100
    resolved = resolve(PRIORS, priors)
    source, example = table_or_example(table, EXAMPLE_FILE)
    tests = read_tests(source, ReadOptions(sheet, columns or {}, where or {}, decimal, encoding))
    if not tests.studies:
        del resolved["dietary_study_sd"]

    from bayes_secpois.analyses.lipid.comparison import compare  # imports PyMC

    title = example.name if example else PurePath(tests.table.file.name).stem
    return compare(title, tests, diet_lipid, resolved, seed)
