"""Which of a file's headers stands for which of our columns, and in what unit."""

import functools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from bayes_secpois import phrases
from bayes_secpois.inputs.grid import Cell, cell_text
from bayes_secpois.inputs.nondetects import FLAG, is_flag_header
from bayes_secpois.inputs.table_types import Column, Table, key, main_column
from bayes_secpois.inputs.unit_spelling import parse_unit, plain_unit

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_LOGARITHM = re.compile(
    r"(?i:(?<![a-z])(?:log|ln|lg)(?![a-z])|^log)|(?<![A-Za-z])(?:log|[lL]n)[A-Z]"
)
_MULTIPLE = re.compile(r"(?<![a-z])[x×*] ?10|10\^|10[⁻²³⁴-⁹]|thousands|millions", re.IGNORECASE)
_STATISTIC = re.compile(r"\b(sd|se|sem|cv|ci|n|min|max|range|error|lower|upper)\b", re.IGNORECASE)
_USUAL = {"d15n": ("15n", "n15", "dn15"), "d13c": ("13c", "c13", "dc13")}
_LONGEST = 150  # characters; more is a title


@dataclass(frozen=True)
class Match:
    place: int
    unit: str = ""


@functools.lru_cache(maxsize=8192)
def _name_key(text: str) -> str:
    return re.sub("^(?:δ|delta)(?=1[35])", "d", key(text))


@functools.lru_cache(maxsize=8192)
def split_header(header: str) -> tuple[str, str]:
    """A header's name and its unit: `Conc (ng/g)`, `conc_ng_g`, `Conc in ng/g`, `% lipid`."""
    if len(header) > _LONGEST:
        return header, ""
    if lead := re.match(
        r"(%|(?:percent(?:age)?|pct|fraction)(?=[ _]))[ _]*(?:of )?(.+)", header, re.I
    ):
        name, basis = split_header(lead[2])
        return name, f"{plain_unit(lead[1])} {basis if basis != '%' else ''}".strip()
    for gap in re.finditer(r"[ _,/.]+|(?=[(\[{%‰])", header):
        name, rest = header[: gap.start()], header[gap.end() :]
        unit, bracketed = parse_unit(rest), _BRACKETS.fullmatch(rest)
        if not key(name) or not unit or re.search(r"[(\[{]", _BRACKETS.sub("", name)):
            continue
        first = plain_unit(rest).replace("/", " ").split()[0]
        # In "dry weight (%)" and "diet lipid" the words are the name, not what was weighed.
        leads = parse_unit(first)
        if bracketed or (leads and leads.dimensions) or key(rest) in ("ww", "dw", "lw", "fw"):
            written = bracketed[1] if bracketed else re.sub(r"(?i)^in ", "", rest)
            return name, plain_unit(rest) if re.search(r"[_(\[]", written) else written.strip()
    for bracket in _BRACKETS.finditer(header):
        if parse_unit(bracket[1]) or re.search(r"/|-1|⁻¹|^(?:[mµμunp]M|ppt)$", bracket[1]):
            return header.replace(bracket[0], " ").strip(), bracket[1].strip()
    # A unit followed by words that we do not know is still handed on, to be judged.
    found = re.search(r"(?i)[ _,]+([munpµμ]?g[/_](k?g|l)(?:[wdl]w)?[ _].*)", header)
    if found and not _STATISTIC.search(plain_unit(found[1])):
        return header[: found.start()], plain_unit(found[1])
    return header, ""


@functools.lru_cache(maxsize=8192)
def _possible_names(cell: str) -> set[str]:
    return {_name_key(form) for form in (cell, split_header(cell)[0], _BRACKETS.sub("", cell))}


def is_logarithm(header: str) -> bool:
    return bool(_LOGARITHM.search(header))


def find_named(header: Sequence[str], name: str) -> list[int]:
    """The headers that a user means by `name`, by ever looser comparison."""
    name = cell_text(name)
    for form in (str, str.casefold, _name_key):
        if found := [i for i, cell in enumerate(header) if cell and form(cell) == form(name)]:
            return found
    return [i for i, cell in enumerate(header) if cell and key(split_header(cell)[0]) == key(name)]


def listed(header: Sequence[str], most: int = 60) -> str:
    return phrases.listed((cell[:60] for cell in header if cell), most)


class Matcher:
    """Finds the columns of one kind of table in a row."""

    def __init__(self, columns: Sequence[Column], chosen: Mapping[str, str]) -> None:
        self.columns = columns
        self.chosen = dict(chosen)
        self.fractions = set()  # the columns that the user declares to be fractions
        self.spellings: dict[str, set[str]] = {}
        for column in columns:
            names = [column.name, *column.aliases, *_USUAL.get(column.name, ())]
            if column.kind == "percent" or column.unit:
                names += [split_header(name)[0] for name in names]
            self.spellings[column.name] = {_name_key(name) for name in names}
            twin = column.name.removesuffix("_percent") + "_fraction"
            if column.kind == "percent" and twin in chosen and column.name not in chosen:
                self.chosen[column.name] = self.chosen.pop(twin)
                self.fractions.add(column.name)
        self._known = set().union(*self.spellings.values())
        self._known |= {_name_key(split_header(name)[0]) for name in chosen.values() if name}

    def score(self, row: Sequence[Cell]) -> int:
        cells = {cell_text(cell) for cell in row if isinstance(cell, str)} - {""}
        return sum(not self._known.isdisjoint(_possible_names(cell)) for cell in cells)

    def match(self, table: Table, header: Sequence[str]) -> dict[str, Match]:
        """Faults go to `table.problems`."""
        places = self._chosen_places(table, header)
        for column in self.columns:
            if column.name not in self.chosen:
                free = [i for i, cell in enumerate(header) if cell and i not in places.values()]
                if (place := self._search(table, header, free, column)) is not None:
                    places[column.name] = place
        matches = {
            column.name: Match(places[column.name], self._unit(table, header[at], column))
            for column in self.columns
            if (at := places.get(column.name)) is not None
        }
        main = main_column(self.columns)
        unit_in_header = main and main.name in matches and matches[main.name].unit
        for column in self.columns:
            absent = column.name not in places and not self.chosen.get(column.name)
            if absent and not (column.name == "unit" and unit_in_header):
                self._report_absent(table, header, column, places)
        return matches

    def _chosen_places(self, table: Table, header: Sequence[str]) -> dict[str, int]:
        places = {}
        for ours, theirs in self.chosen.items():
            found = find_named(header, theirs)
            if ours not in self.spellings:
                fault = f"{ours!r} is none of our columns: {', '.join(self.spellings)}"
            elif not theirs:  # `--column flag=` leaves a column out
                continue
            elif len(found) != 1:
                fault = (
                    f"{len(found) or 'no'} columns are named {theirs!r}. "
                    f"Use one of its headers: {listed(header)}"
                )
            else:
                places[ours] = found[0]
                continue
            table.problems.append(f"{table.name}: {fault}.")
        return places

    def _fits(self, cell: str, column: Column) -> bool:
        if is_flag_header(cell):
            return column.name == FLAG.name
        spellings, name = self.spellings[column.name], split_header(cell)[0]
        if _name_key(cell) in spellings:
            return True
        if column.kind == "text":
            return _name_key(_BRACKETS.sub("", cell)) in spellings
        if _name_key(name) in spellings:
            return True
        # A unit that we do not know must be refused, not passed over.
        remarks = " ".join(_BRACKETS.findall(cell))
        bare = _name_key(_BRACKETS.sub("", cell))
        return bool(column.unit) and bare in spellings and not _STATISTIC.search(remarks)

    def _search(
        self, table: Table, header: Sequence[str], free: list[int], column: Column
    ) -> int | None:
        found = [i for i in free if self._fits(header[i], column)]
        # Another column's own name is not ours to take.
        others = {_name_key(other.name) for other in self.columns if other is not column}
        found = [
            i for i in found if is_flag_header(header[i]) or _name_key(header[i]) not in others
        ]
        if len(found) > 1:
            ours = _name_key(column.name)
            own = [
                i for i in found if ours in map(_name_key, (header[i], *split_header(header[i])))
            ]
            names = " and ".join(repr(header[i]) for i in found)
            if len(own) == 1:
                table.notes.append(f"Of {names}, {header[own[0]]!r} was read as {column.name}.")
                return own[0]
            table.problems.append(
                f"{table.name}: {len(found)} columns stand for {column.name!r}: {names}. "
                f"Rename one, or {_how_to_name(column)}."
            )
        return found[0] if found else None

    def _unit(self, table: Table, cell: str, column: Column) -> str:
        if column.kind == "text":
            return ""
        if not is_logarithm(column.name) and (is_logarithm(cell) or _MULTIPLE.search(cell)):
            table.problems.append(
                f"{table.name}, column {cell!r}: the header speaks of logarithms or a multiplier, "
                f"and {column.name} takes plain values. Convert them, and rename the column."
            )
        unit = split_header(cell)[1]
        parsed = parse_unit(unit)
        if column.kind == "percent":
            if column.name in self.fractions:
                return "fraction"
            if column.name in self.chosen and not (parsed.dimensions if parsed else unit):
                return f"% {unit}".strip()
        if column.unit and not unit and (remark := _BRACKETS.search(cell)):
            return remark[1].strip()
        if column.kind == "measured" and not column.unit and parsed and len(parsed.dimensions) == 1:
            return ""  # the end of a name, as in "Aroclor G"
        return unit

    def _report_absent(
        self, table: Table, header: Sequence[str], column: Column, places: Mapping[str, int]
    ) -> None:
        near = [
            cell
            for i, cell in enumerate(header)
            if i not in places.values()
            and column.name not in self.chosen
            and _name_key(_LOGARITHM.sub("", _BRACKETS.sub("", cell)).removeprefix("10"))
            in self.spellings[column.name]
        ]
        if column.required:
            logs = any(map(is_logarithm, near))
            table.problems.append(
                f"{table.name}: no column stands for {column.name!r} ({column.about}). "
                + ("Logarithms must be converted to plain values first. " if logs else "")
                + f"The headers are: {listed(header)}. Rename one, or {_how_to_name(column)}."
            )
        elif near:
            table.notes.append(
                f"{near[0]!r} was not read as {column.name}. If it is that, {_how_to_name(column)}."
            )


def _how_to_name(column: Column) -> str:
    name = column.name
    return f'name it with --column {name}=HEADER or columns = {{{name} = "HEADER"}}'
