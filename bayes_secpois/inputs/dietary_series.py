"""The time series of one OECD 305 dietary test, one fish or pooled sample to a row."""

import math
import re
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from bayes_secpois.arrays import Floats
from bayes_secpois.errors import InputError
from bayes_secpois.inputs.numbers import Measured
from bayes_secpois.inputs.options import FISH_LIPID
from bayes_secpois.inputs.tables import Column, ReadOptions, Row, Table, key, read_table

DaysFrom: TypeAlias = Literal["uptake", "depuration"]
COLUMNS = (
    Column(
        "day",
        "number",
        "days since the first spiked feed",
        required=True,
        if_empty="error",
        aliases=("days", "time", "t", "sampling day", "test day", "study day"),
        limits=(-1000, 2000),
        unit="d",
    ),
    Column(
        "concentration",
        "measured",
        "the concentration in the fish, on wet weight",
        required=True,
        aliases=("conc", "c fish", "fish concentration", "concentration in fish", "residue"),
        limits=(-1e15, 1e15),  # a blank correction can leave a value below zero
    ),
    Column(
        "weight_g",
        "number",
        "the fish's weight",
        aliases=("weight", "fish weight", "body weight", "wet weight", "mass"),
        positive=True,
        unit="g",
    ),
    Column("lipid_percent", "percent", "the fish's lipid", aliases=("lipid", "fish lipid", "fat")),
    Column("loq", "measured", "the limit of a non-detect", aliases=("lod",), positive=True),
    Column("unit", "text", "the unit of the concentration", aliases=("units",)),
    Column("phase", "text", "uptake or depuration"),
    Column("group", "text", "test or control", aliases=("treatment",)),
    Column("substance", "text", "the substance", aliases=("chemical", "compound", "analyte")),
)


@dataclass(frozen=True, eq=False)
class Series:
    """Days count from the start of uptake. Bounds are natural logs, and equal when exact."""

    table: Table
    uptake_days: float
    unit: str
    rows: list[int]
    day: Floats
    value: Floats  # a non-detect's limit
    low: Floats
    high: Floats
    weight_day: Floats
    weight: Floats
    lipid: Floats  # fractions
    assumptions: list[str]
    clock_is_sure: bool  # the table itself shows where its days start

    @property
    def exact(self) -> np.ndarray:
        return np.asarray(self.low == self.high)

    @property
    def has_background(self) -> bool:
        return bool((self.day == 0).any())


def _day(table: Table, row: Row, uptake_days: float, days_from: DaysFrom) -> float:
    phase = key(row["phase"] or "")
    uptake = phase.startswith(("upt", "expo", "accum")) or phase == "u"
    depuration = phase.startswith(("dep", "elim", "clear")) or phase == "d"
    shifted = days_from == "depuration" and not (uptake and row["day"] >= 0)
    day = float(row["day"] + uptake_days * shifted)
    if day < 0:
        table.problem(row, "day", f"{row['day']:g} is before uptake began. Call that day 0")
    elif depuration and day < uptake_days:
        mend = "If the count restarts with depuration, add --days-from depuration"
        table.problem(row, "day", f"day {row['day']:g} of depuration lies within uptake. {mend}")
    elif uptake and day > uptake_days:
        table.problem(row, "day", f"uptake ended on day {uptake_days:g}. Check --uptake-days")
    return day


def _check_one_series(table: Table) -> None:
    for column in ("unit", "group", "substance"):
        given = [row for row in table.kept if row[column]]
        if other := next((r for r in given if key(r[column]) != key(given[0][column])), None):
            mend = (
                "Convert the values to one unit"
                if column == "unit"
                else f'Fit one at a time, with --where "{table.headers[column]}={other[column]}", '
                f"or pool them with --column {column}="
            )
            table.problem(other, column, f"{other[column]!r} follows {given[0][column]!r}. {mend}")
    for row in table.kept:
        if row["lipid_percent"] is not None and (fault := FISH_LIPID.problem(row["lipid_percent"])):
            table.problem(row, "lipid_percent", fault)


def _unit(table: Table) -> str:
    first = next((row for row in table.kept if row["unit"]), None)
    unit: str = first["unit"] if first else table.units.get("concentration", "")
    if re.search(r"(?i)(?<![a-z])(lw|lip\w*|fat|dw|dry)(?![a-z])", unit):
        mend = "Convert the concentrations to wet weight, as the BMF's equations need"
        table.problem(first or table.kept[0], "concentration", f"the unit is {unit}. {mend}")
    return unit


def _samples(table: Table, days: dict[int, float]) -> tuple[dict[int, Measured], list[str]]:
    """The concentrations to fit, by row, with zeros made non-detects."""
    rows = [row for row in table.kept if row["concentration"] is not None]
    found = [row for row in rows if row["concentration"].low > 0]
    later = [row for row in found if days[row.number] > 0 and row["concentration"].exact]
    if len(later) < 3 or len({days[row.number] for row in later}) < 2:
        raise InputError(
            f"{table.name}: {len(later)} concentrations were measured after day 0, on "
            f"{len({days[row.number] for row in later})} day(s). A fit needs at least three, on "
            "two days or more. Non-detects and zeros do not count."
        )
    assumptions = []
    if any(days[row.number] == 0 for row in found):
        assumptions.append("Day 0 shows a background, which depurates like the rest.")
    else:
        assumptions.append("The fish held none of the substance at day 0: no sample shows any.")
        for row in [row for row in rows if days[row.number] == 0]:
            rows.remove(row)
            if row["weight_g"] is None and row["lipid_percent"] is None:
                table.set_aside(row, "nothing found at day 0, so there is no background to fit")
    least = min(row["concentration"].low for row in found)
    samples = {row.number: row["concentration"] for row in rows}
    zeros = [row for row in rows if row["concentration"].high <= 0]
    for row in zeros:
        samples[row.number] = Measured(0.0, row["loq"].face if row["loq"] else least)
    if zeros:
        assumptions.append(
            f"Zero or negative concentrations ({len(zeros)}, from row {zeros[0].number}) count as "
            "non-detects, below the row's limit"
            + ("." if all(r["loq"] for r in zeros) else f" or else the lowest result, {least:.3g}.")
        )
    return samples, assumptions


def _distinct(table: Table, column: str, days: dict[int, float]) -> tuple[Floats, Floats]:
    """Days and values. One value repeated down all the rows of a day is their mean, so one."""
    by_day: dict[float, list[float]] = {}
    for row in table.kept:
        if row[column] is not None:
            by_day.setdefault(days[row.number], []).append(row[column])
    if any(len(v) > 1 for v in by_day.values()) and all(len(set(v)) == 1 for v in by_day.values()):
        by_day = {day: values[:1] for day, values in by_day.items()}
        table.notes.append(f"{table.headers[column]!r} repeats within days, and counts once a day.")
    pairs = np.array([(day, v) for day, values in by_day.items() for v in values]).reshape(-1, 2)
    return pairs[:, 0], pairs[:, 1]


def _check_clock(series: Series) -> None:
    start = series.value[(series.day == 0) & series.exact]
    if len(start) and start.mean() >= series.value[series.day > 0].mean():
        raise InputError(
            f"{series.table.name}: the fish hold more at day 0 than they do later, on average. If "
            "days count from the start of depuration, add --days-from depuration. If not, the "
            "background is too high for uptake to be measured."
        )


def read_series(
    source: Any, options: ReadOptions, uptake_days: float, days_from: DaysFrom
) -> Series:
    table = read_table(source, COLUMNS, options)
    for row in table.kept:
        if all(row[name] is None for name in ("concentration", "weight_g", "lipid_percent")):
            table.set_aside(row, "nothing was measured")
    days = {row.number: _day(table, row, uptake_days, days_from) for row in table.kept}
    _check_one_series(table)
    unit = _unit(table) if table.kept else ""
    table.raise_problems()
    samples, assumptions = _samples(table, days)
    low, high = np.array([sample.log_bounds for sample in samples.values()]).T * math.log(10)
    series = Series(
        table,
        uptake_days,
        unit,
        list(samples),
        np.array([days[number] for number in samples]),
        np.array([sample.face for sample in samples.values()]),
        low,
        high,
        *_distinct(table, "weight_g", days),
        _distinct(table, "lipid_percent", days)[1] / 100,
        assumptions,
        days_from == "depuration"
        or table.has("phase")
        or any(days[row.number] == 0 and row["concentration"] for row in table.rows),
    )
    _check_clock(series)
    return series
