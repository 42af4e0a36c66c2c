"""A table of field samples, and a second one of isotopes measured on other individuals."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

from bayes_secpois.errors import InputError
from bayes_secpois.inputs.files import File
from bayes_secpois.inputs.food_web_weights import BASES
from bayes_secpois.inputs.numbers import Measured
from bayes_secpois.inputs.species import known_class
from bayes_secpois.inputs.tables import Column, ReadOptions, Row, Table, as_file, read_table
from bayes_secpois.inputs.unit_spelling import conversion
from bayes_secpois.phrases import row_ranges


def _percent(part: str, *aliases: str) -> Column:
    names = (part, f"{part} content", *aliases)
    return Column(f"{part}_percent", "percent", f"{part} content", aliases=names, positive=True)


_SPECIES = Column(
    "species",
    "text",
    "the species or taxon",
    required=True,
    if_empty="set aside",
    aliases=("taxon", "taxa", "spp", "organism"),
)
_PLACING = (
    Column("site", "text", "the food web", aliases=("location", "lake", "ecosystem")),
    Column("group", "text", "such as fish, invertebrate or bird", aliases=("grp", "class")),
    Column("d13c", "number", "δ13C in ‰", limits=(-80, 10)),
)
_D15N = Column("d15n", "number", "δ15N in ‰", limits=(-20, 50))
COLUMNS = (
    _SPECIES,
    Column("concentration", "measured", "the concentration", aliases=("conc",)),
    _D15N,
    Column("trophic_level", "number", "a stated level", aliases=("tl", "tp"), limits=(0.5, 7)),
    Column("trophic_level_sd", "number", "the level's error", aliases=("tl sd",), limits=(0, 2)),
    *_PLACING,
    _percent("lipid", "lipids", "fat"),
    _percent("dry", "dw percent", "dry matter", "dry weight percent"),
    _percent("protein"),
    Column("loq", "number", "the limit of a non-detect", aliases=("lod",)),
    Column("unit", "text", "the concentration's unit", aliases=("units",)),
    Column(
        "basis",
        "text",
        "what the concentration is weighed against",
        choices={s: b for b in BASES for s in (b, b[0], f"{b[0]}w", f"{b} weight")} | {"fw": "wet"},
    ),
    Column("substance", "text", "the substance", aliases=("chemical", "compound", "analyte")),
    Column("tissue", "text", "the tissue analysed", aliases=("matrix",)),
    Column("date", "text", "the sampling date", aliases=("sampling date",)),
)
ISOTOPE_COLUMNS = (_SPECIES, replace(_D15N, required=True, if_empty="set aside"), *_PLACING)

# In order: the first kind with a word in a group's name is the group's kind.
_KINDS = {
    "endotherm": r"(sea|water|shore)?birds?|aves|avian|mammal\w*|waterfowl|cetacea\w*|pinniped\w*"
    r"|seals?|whales?|dolphins?|porpoises?|gulls?|endotherms?|homeotherms?",
    "producer": r"\w*alga[el]?|plants?|phytoplankton|periphyton|biofilm|macrophytes?|producers?",
    "invertebrate": r"\w*invert\w*|zoo(plankton|benthos)|benthos|(shell|cray|jelly|star)fish"
    r"|(crustac|bivalv|mollus|gastropod|cephalopod|polychaet|oligochaet|annelid|insect"
    r"|amphipod|copepod|decapod|echinoderm|arthropod|malacostrac)\w*|mussels?|worms?|shrimps?",
    "fish": r"fish(es)?|pisces|teleost\w*|actinopter\w*|elasmobranch\w*|[a-z]+ichthyes",
}


def kind_of(group: str) -> str | None:
    """Endotherm, producer, invertebrate or fish, where a group's name says which."""
    words = re.findall("[a-z]+", group.casefold())
    kinds = (k for k, names in _KINDS.items() if any(re.fullmatch(names, w) for w in words))
    return next(kinds, None)


def same_name(name: str) -> str:
    """Equal for `Abra_alba` and `abra alba`, but not for `perch <10 cm` and `perch >10 cm`."""
    return " ".join(name.casefold().replace("_", " ").split())


@dataclass(frozen=True, eq=False)
class Sample:
    table: Table
    row: Row
    site: str  # empty where the table names none
    species: str
    group: str
    trophic: float | None  # δ15N in ‰, or a stated level
    concentration: Measured | None

    @property
    def population(self) -> tuple[str, str]:
        return self.site, self.species

    def set_aside(self, reason: str) -> None:
        self.table.set_aside(self.row, reason)


@dataclass(frozen=True)
class FoodWeb:
    tables: list[Table]  # the samples, then any isotopes
    samples: list[Sample]
    from_isotopes: bool
    endotherms: list[str]  # the species left out


def read_food_web(source: Any, options: ReadOptions, isotopes: Any = None) -> FoodWeb:
    table = read_table(as_file(source, "samples"), COLUMNS, options)
    _check_cells(table)
    tables = [table] if isotopes is None else [table, _read_isotopes(isotopes, table, options)]
    from_isotopes = any(t.has("d15n") for t in tables)
    if not from_isotopes and not table.has("trophic_level"):
        raise InputError(
            f"{table.name}: no row has a 'd15n' or a 'trophic_level'. Add one of these "
            "columns, name it with --column d15n=HEADER, or give a table of --isotopes."
        )
    if from_isotopes and table.has("trophic_level"):
        table.notes.append("The stated trophic levels are not used, because δ15N is given.")
    samples = _samples(tables, "d15n" if from_isotopes else "trophic_level")
    warm = [s for s in samples if kind_of(s.group) == "endotherm" or known_class(s.species)]
    for sample in warm:
        sample.set_aside("a bird or mammal, which the TMF leaves out")
    if len(tables) > 1:
        _drop_unmatched_isotopes(samples, table)
    kept = [s for s in samples if s.row.number not in s.table.aside]
    return FoodWeb(tables, kept, from_isotopes, list(dict.fromkeys(s.species for s in warm)))


def _check_cells(table: Table) -> None:
    measured = [row for row in table.kept if row["concentration"] is not None]
    zeros = []
    for row in measured:
        value = row["concentration"]
        if value.high == 0 and (row["loq"] or 0) > 0:
            zeros.append(row.number)
        elif value.high <= 0 or value.low < 0:
            mend = "Write a non-detect like <0.05, or as 0 with its limit in a column 'loq'"
            table.problem(row, "concentration", f"{value} is not above 0. {mend}")
    if zeros:
        table.notes.append(
            f"A concentration of 0 was read as below its limit ({row_ranges(zeros)})."
        )
    named = [row for row in measured if row["substance"]]
    if other := next((row for row in named if row["substance"] != named[0]["substance"]), None):
        table.problem(
            other,
            "substance",
            f"{other['substance']!r}, where row {named[0].number} has {named[0]['substance']!r}. "
            f"Choose one substance with --where {table.headers['substance']}=NAME",
        )
    table.raise_problems()


def _unit_factors(table: Table) -> dict[int, float]:
    """By row number, what brings a concentration to the unit of the first."""
    measured = [row for row in table.kept if row["concentration"] is not None]
    units = list(dict.fromkeys(row["unit"] for row in measured if row["unit"]))
    if len(units) < 2:
        return {}
    factors = {unit: conversion(unit, units[0]) for unit in units}
    for row in measured:
        if not row["unit"]:
            table.problem(row, "unit", "the cell is empty, and the others differ. Fill it in")
        elif factors[row["unit"]] is None:
            fault = f"{row['unit']!r} cannot be converted to {units[0]!r}"
            table.problem(row, "unit", f"{fault}. Give all concentrations on one weight basis")
    table.raise_problems()
    table.notes.append(f"All concentrations were converted to {units[0]}.")
    return {row.number: factors[row["unit"]] or 1.0 for row in measured}


def _read_isotopes(source: Any, samples: Table, options: ReadOptions) -> Table:
    file = as_file(source, "isotopes")
    if (name := PurePath(file.name).name) == PurePath(samples.file.name).name:
        file = File(f"isotopes-{name}", file.content)  # a run keeps both in one folder
    try:
        table = read_table(
            file, ISOTOPE_COLUMNS, ReadOptions(decimal=options.decimal, encoding=options.encoding)
        )
        table.raise_problems()
    except InputError as error:
        hint = "\nIn the isotope table, rename the header: --column applies only to the samples."
        raise InputError(f"{error}{hint * ('--column' in str(error))}") from None
    if options.where:
        table.notes.append("The samples' row filter does not apply to this table.")
    return table


def _samples(tables: list[Table], trophic: str) -> list[Sample]:
    spellings: dict[tuple[str, str], str] = {}

    def name(row: Row, column: str) -> str:
        return spellings.setdefault((column, same_name(row[column] or "")), row[column] or "")

    rows = [(table, row) for table in tables for row in table.kept]
    sites = {name(row, "site") for _, row in rows} - {""}
    groups = {name(row, "species"): row["group"] for _, row in rows if row["group"]}
    for table in tables:
        if len(sites) > 1 and not table.has("site"):
            raise InputError(
                f"{table.name}: the other table has several sites, and this one names none. "
                "Add a column 'site'."
            )
    samples, factors = [], _unit_factors(tables[0])
    for table, row in rows:
        if len(sites) > 1 and not row["site"]:
            table.set_aside(row, "no site")
            continue
        value = row.values.get("concentration")
        if value is not None:
            value = Measured(0.0, row["loq"]) if value.high == 0 else value
            value = value.times(factors.get(row.number, 1.0))
        species, site = name(row, "species"), name(row, "site") or next(iter(sites), "")
        group = groups.get(species, "")
        samples.append(Sample(table, row, site, species, group, row[trophic], value))
    return samples


def _drop_unmatched_isotopes(samples: list[Sample], main: Table) -> None:
    sites = {s.site for s in samples if s.table is main}
    own = Counter((s.population, s.trophic) for s in samples if s.table is main)
    for sample in (s for s in samples if s.table is not main):
        if sample.site not in sites:
            sample.set_aside("its site has no samples")
        elif own[sample.population, sample.trophic] > 0:
            own[sample.population, sample.trophic] -= 1
            sample.set_aside("the same δ15N stands in the table of samples, and counts once")
