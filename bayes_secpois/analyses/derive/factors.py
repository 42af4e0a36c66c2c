"""Each factor as the user gave it, with its guidance value."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy import special

from bayes_secpois.analyses.derive.draws import Drawn, Draws
from bayes_secpois.analyses.derive.slots import Slot, concentration
from bayes_secpois.guidance.accumulation import FISH_LEVEL, geometric_mean, sd_from_means
from bayes_secpois.inference.priors import Priors
from bayes_secpois.inputs import schema
from bayes_secpois.inputs.assessment import Loaded
from bayes_secpois.inputs.factors import COMPOSITION, FactorRow, read_factors, read_tmfs
from bayes_secpois.inputs.numbers import CellError
from bayes_secpois.inputs.tables import Table
from bayes_secpois.phrases import counted
from bayes_secpois.results.records import Check
from bayes_secpois.results.wording import trimmed


@dataclass(frozen=True)
class Model:
    """A factor's own model: how to draw from it, and what the output must say of it."""

    draw: Callable[[Any, Mapping[str, Drawn], Draws], Drawn]  # takes the sampler first
    assumptions: Sequence[str]
    checks: Sequence[Check]
    priors: set[str]
    reference: str
    method: str
    needs: Sequence[str] = ()  # the factors that must be drawn first


@dataclass(frozen=True)
class Factor:
    """Fitted if it has `rows` or a `model`. Otherwise log-normal, or with no spread, fixed."""

    slot: Slot
    guidance: float
    origin: str  # how the guidance value and the posterior come about, for the output
    log_median: float = 0.0
    log_sd: float = 0.0
    n: int | None = None  # set where `log_sd` is the spread of so many measurements
    rows: Sequence[FactorRow] = ()
    tables: Sequence[Table] = field(default=())
    model: Model | None = None
    solve: bool = False
    exposure_shift: float = 0.0  # log10 from the table's exposures to µg/L or µg/kg

    @property
    def has_levels(self) -> bool:
        return any(row.trophic_level is not None for row in self.rows)

    @property
    def log_exposures(self) -> list[float]:
        return [row.log_exposure for row in self.rows if row.log_exposure is not None]


def stated_factor(section: schema.Uncertain, slot: Slot, scale: float) -> Factor:
    n = None
    if isinstance(section, schema.Factor) and section.geometric_mean:
        median, n = section.geometric_mean, section.n
        sd = section.sd_log10 or sd_from_means(median, section.arithmetic_mean or median)
        how = f"from a summary of {n} values, taken as independent, with an SD of {sd:.2f} in log10"
    elif section.interval:
        low, high = section.interval
        median, sd = math.sqrt(low * high), math.log10(high / low) / 2 / special.ndtri(0.95)
        how = f"stated, with 90% between {trimmed(low * scale)} and {trimmed(high * scale)}"
    else:
        median, sd = section.value or section.median or 0.0, math.log10(section.gsd or 1)
        how = f"stated, with a geometric SD of {section.gsd:g}" if section.gsd else "fixed"
    amount = f"{trimmed(median * scale, 4)} {slot.unit}".strip()
    return Factor(slot, median * scale, f"{amount}, {how}", math.log10(median * scale), sd, n)


def fitted_factor(
    loaded: Loaded,
    key: str,
    section: schema.Factor,
    slot: Slot,
    normalisation: str,
    priors: Priors,
    known: Mapping[str, Factor],
) -> Factor:
    def convert(unit: str | None, percent: Mapping[str, float]) -> float:
        return slot.convert(unit or section.unit, percent)

    if key == "tmf":
        enrichment = priors["enrichment"]["median"], priors["enrichment"]["sd_ln"]
        rows, table = read_tmfs(section.table, section.options, convert, enrichment)
    else:
        rows, table = read_factors(section.table, section.options, convert)
        _note_scaling(table, slot, section.unit, normalisation)
    by_level = key == "baf_fish" and loaded.assessment.method == "energy"
    rows = _usable_levels(rows, table, by_level)
    table.raise_problems()
    if all(row.value.above for row in rows) or all(row.value.below for row in rows):
        raise loaded.error(
            f"{key}.table",
            "every value is censored on the same side, which leaves the factor without a bound. "
            "Add a measured value, or state an interval",
        )
    rows, shift = _usable_exposures(loaded, key, section, slot, rows, table)

    logs, rule = [math.log10(row.value.face) for row in rows], "geometric mean"
    # Smit et al. 2000 average over rows; the later reports per species first.
    species = [None if loaded.assessment.method == "added-risk" else row.species for row in rows]
    if any(species):
        rule += " of the species"
    steps = np.array([FISH_LEVEL - (row.trophic_level or FISH_LEVEL) for row in rows])
    if steps.any() and "tmf" in known:
        logs = list(logs + steps * math.log10(known["tmf"].guidance))
        rule += ", each brought to trophic level 4 with the guidance TMF,"
    elif steps.any() and len(set(steps)) > 1 and len(rows) > 2:
        logs = [float(np.polyfit(steps, logs, 1)[1])] * len(rows)
        rule = "least-squares line at trophic level 4"
    elif steps.any():
        raise loaded.error(
            key, "these BAFs cannot be brought to trophic level 4. Add a [tmf], or more levels"
        )
    value = geometric_mean(logs, species)
    if not all(row.value.exact for row in rows):
        rule += " (limits and the middles of ranges taken as values)"
    count = counted(len(rows), "row")
    origin = f"fitted to {count}, whose {rule} is {trimmed(value, 4)} {slot.unit}".strip()
    solve = section.solve_for_exposure
    return Factor(slot, value, origin, rows=rows, tables=[table], solve=solve, exposure_shift=shift)


def _note_scaling(table: Table, slot: Slot, unit: str | None, normalisation: str) -> None:
    if slot.unit and not (table.has("unit") or table.units.get("value")):
        table.notes.append(f"Values are taken in {unit or slot.unit}.")
    if slot.medium is None:
        if any(table.has(f"{basis}_percent") for basis in COMPOSITION):
            table.notes.append("Lipid, dry and protein contents are not used for this factor.")
    elif normalisation != "wet":
        given = sum(row[f"{normalisation}_percent"] is not None for row in table.rows)
        if given:
            table.notes.append(f"{given} rows are scaled to the standard {normalisation} content.")
        if given < len(table.rows):
            table.notes.append(
                f"Wet-weight values without {normalisation}_percent are taken as being at the "
                "standard content."
            )


def _usable_levels(rows: list[FactorRow], table: Table, wanted: bool) -> list[FactorRow]:
    missing = [row for row in rows if row.trophic_level is None]
    if len(missing) == len(rows):
        if wanted:
            table.notes.append("No trophic levels are given, so every fish counts as level 4.")
    elif not wanted:
        table.notes.append("Trophic levels are used only for [baf_fish] in the energy method.")
        return [replace(row, trophic_level=None, trophic_level_sd=None) for row in rows]
    else:
        for row in missing:
            table.problem(row.row, "trophic_level", "other rows have a level. Give this one too")
    return rows


def _usable_exposures(
    loaded: Loaded,
    key: str,
    section: schema.Factor,
    slot: Slot,
    rows: list[FactorRow],
    table: Table,
) -> tuple[list[FactorRow], float]:
    exposures = [row.log_exposure for row in rows if row.log_exposure is not None]
    usable = slot.medium is not None and len(exposures) >= 3 and len(set(exposures)) > 1
    if section.solve_for_exposure and not usable:
        raise loaded.error(
            f"{key}.solve_for_exposure",
            "this needs a BAF, BCF or BSAF table with three or more exposures, not all equal",
        )
    if not usable:
        if exposures:
            table.notes.append("The exposures are too few or too alike to give a slope.")
        return [replace(row, log_exposure=None) for row in rows], 0.0
    if len(exposures) < len(rows):
        table.notes.append("Rows without an exposure count as being at the typical one.")
    unit = section.exposure_unit or table.units.get("exposure")
    if section.solve_for_exposure and not unit:
        raise loaded.error(f"{key}.exposure_unit", 'give the exposures\' unit, such as "ug/L"')
    try:
        return rows, math.log10(concentration("", slot.medium or "", "").convert(unit, {}))
    except CellError as error:
        raise loaded.error(f"{key}.exposure_unit", str(error)) from None
