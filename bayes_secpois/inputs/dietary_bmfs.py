"""A table of dietary BMFs, one OECD 305 test to a row."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bayes_secpois.arrays import Floats
from bayes_secpois.inputs.options import DIET_LIPID, FEEDING_RATE
from bayes_secpois.inputs.tables import Column, ReadOptions, Table, key, read_table

EXAMPLE_FILE = "dietary_bmfs.csv"
_NEEDED: dict[str, Any] = {"required": True, "if_empty": "error"}
COLUMNS = (
    Column("species", "text", "the test species", aliases=("fish", "taxon"), **_NEEDED),
    Column(
        "bmf_kgl",
        "measured",
        "the growth-corrected, lipid-normalised BMF, at the test's own feeding rate",
        required=True,
        if_empty="set aside",
        positive=True,
        limits=(1e-8, 1e4),
    ),
    Column(
        "diet_lipid_percent",
        "percent",
        "the lipid content of the food",
        aliases=("diet lipid", "food lipid", "food lipid percent", "lipid content of diet"),
        **_NEEDED,
    ),
    Column(
        "feeding_rate_percent",
        "percent",
        "the daily ration, as a percentage of body weight",
        aliases=("feeding rate", "ration", "ration percent"),
        **_NEEDED,
    ),
    Column("study", "text", "the study or source", aliases=("source", "reference")),
)


@dataclass(frozen=True, eq=False)
class DietaryTests:
    """The rows as arrays. Lipid contents and feeding rates are fractions."""

    table: Table
    species: list[str]
    studies: list[str] | None
    bmf_kgl: Floats  # a censored value's limit
    low: Floats  # log10 bounds
    high: Floats
    diet_lipid: Floats
    feeding_rate: Floats

    @property
    def exact(self) -> np.ndarray:
        return np.asarray(self.low == self.high)


def _one_spelling(names: list[str]) -> list[str]:
    first: dict[str, str] = {}
    return [first.setdefault(key(name), name) for name in names]


def read_tests(source: Any, options: ReadOptions | None = None) -> DietaryTests:
    table = read_table(source, COLUMNS, options)
    rows = table.kept
    ranges = {"diet_lipid_percent": DIET_LIPID, "feeding_rate_percent": FEEDING_RATE}
    for row in rows:
        for column, plausible in ranges.items():
            if problem := plausible.problem(row[column]):
                table.problem(row, column, problem)
    if not table.problems and not any(row["bmf_kgl"].exact for row in rows):
        table.problem(rows[0], "bmf_kgl", "every BMF is only a bound. Add a measured one")
    table.raise_problems()
    studies = [row["study"] or f"row {row.number}" for row in rows]
    if table.has("study") and not all(row["study"] for row in rows):
        table.notes.append("Each row without a study counts as a study of its own.")
    low, high = np.array([row["bmf_kgl"].log_bounds for row in rows]).T
    return DietaryTests(
        table,
        _one_spelling([row["species"] for row in rows]),
        _one_spelling(studies) if table.has("study") else None,
        np.array([row["bmf_kgl"].face for row in rows]),
        low,
        high,
        np.array([row["diet_lipid_percent"] for row in rows]) / 100,
        np.array([row["feeding_rate_percent"] for row in rows]) / 100,
    )
