"""Which rows of a sheet are the header and the data, and which are titles and footnotes."""

import itertools
import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import TypeAlias

from bayes_secpois.errors import InputError
from bayes_secpois.inputs.grid import Cell, Grid, Score, cell_text, find_header, is_blank
from bayes_secpois.inputs.nondetects import is_nondetect
from bayes_secpois.inputs.table_types import Table, key
from bayes_secpois.inputs.unit_spelling import parse_unit
from bayes_secpois.phrases import row_ranges

Line: TypeAlias = tuple[int, list[Cell]]  # the row's number, and its cells

_LABELLED = re.compile(r"(?i)((foot)?notes?|(data )?sources?|remarks?|abbreviations|legend|nb) ?:")
_MARKED = re.compile(r"[*†‡§#¹²³ᵃᵇᶜ]|\(?[a-z1-9]\) |\[\w\] |[a-z] \w+ \w|<?[A-Za-z][^=]{0,12}=")
_NUMERIC = re.compile(r"[<>≤≥~]?=? ?[-+−]?[.,]?\d")
_SUMMARY = re.compile(
    r"(grand)?totals?|sum|(geo|geometric|arithmetic)?mean|average|median|sd|stdev|min(imum)?|max(imum)?"
)


def take_header(grid: Grid, score: Score, table: Table) -> tuple[list[str], list[Line]]:
    """The header, joined with a row of units under it, and the rows below that hold anything."""
    index = find_header(grid.rows, score)[1]
    lines = [(number, row) for number, row in enumerate(grid.rows, 1) if not is_blank(row)]
    if titles := [number for number, _ in lines if number <= index]:
        table.notes.append(
            f"The header is row {index + 1}. Above it, {row_ranges(titles)}: not read."
        )
        _refuse_earlier_table(lines[: len(titles)], index + 1, score, table)
    header = [cell_text(cell) for cell in grid.rows[index]] if lines else []
    lines = lines[len(titles) + 1 :]
    if lines:
        number, row = lines[0]
        units = {
            place: text
            for place, cell in enumerate(row[: len(header)])
            if (text := cell_text(cell).strip("()[]-–")) and (number - 1, place) not in grid.merged
        }
        if units and all(map(parse_unit, units.values())):
            for place in units:
                header[place] += f" ({cell_text(row[place]).strip('()[]')})"
            table.notes.append(f"Row {number} was read as the units of the columns.")
            lines = lines[1:]
    return header, lines


def _refuse_earlier_table(above: list[Line], header: int, score: Score, table: Table) -> None:
    for (number, row), (_, below) in itertools.pairwise(above):
        if score(row) > 1 and not score(below) and _has_number(below, range(len(below))):
            raise InputError(
                f"{table.name}: rows {number} and {header} both look like the header of a table. "
                "Keep one table to a file or sheet."
            )


def data_lines(
    grid: Grid, header: list[str], lines: list[Line], numeric: Collection[int], table: Table
) -> list[Line]:
    """The rows of data, each as wide as the header. The others are set aside or reported."""
    end = _end_of_data(lines, numeric, table)
    usual = Counter(len(row) for _, row in lines).most_common(1)[0][0]
    named = max(place for place, cell in enumerate(header) if cell) + 1
    kept = []
    for number, row in lines[:end]:
        first = cell_text(row[0])
        if first == header[0] and [cell_text(cell) for cell in row[:named]] == header[:named]:
            table.aside[number] = "the header again"
        elif first.startswith("# ") and not _has_number(row, numeric):
            table.aside[number] = "a comment"
        elif grid.delimiter and _overflows(row, named, len(header), usual, grid.delimiter):
            table.problem(
                number,
                header[named - 1],
                f"the row has more cells than the header. Put quotes around a cell that holds "
                f"{grid.delimiter!r}, or give every column a header",
            )
        else:
            kept.append((number, row + [""] * (len(header) - len(row))))
    short = [number for number, row in lines[:end] if len(row) < min(named, usual)]
    if grid.delimiter and (short := [number for number in short if number not in table.aside]):
        table.notes.append(
            f"Cells are lacking in {row_ranges(short)}: the last were taken as empty."
        )
    return kept


def _overflows(row: list[Cell], named: int, width: int, usual: int, delimiter: str) -> bool:
    if len(row) <= named:
        return False
    if not is_blank(row[width:]):
        return True
    # An unquoted 2,100 pushes the rest of its row along, though the last cell may be empty.
    pushed = len(row) > max(width, usual)
    return pushed and delimiter == "," and bool(re.search(r"\d,\d", ",".join(map(str, row))))


def _has_number(row: Sequence[Cell], numeric: Collection[int]) -> bool:
    cells = (cell_text(row[place]) for place in numeric if place < len(row))
    return any(_NUMERIC.match(text) or is_nondetect(text) for text in cells)


def _summary_label(cells: dict[int, str], lines: list[Line]) -> str | None:
    """A word like "mean" beside numbers, unless the column labels other rows in that way too."""
    words = {p: t for p, t in cells.items() if not (_NUMERIC.match(t) or parse_unit(t))}
    if len(words) != 1:
        return None
    ((place, word),) = words.items()
    if not _SUMMARY.fullmatch(key(word)):
        return None
    column = [key(cell_text(row[place])) for _, row in lines if place < len(row)]
    return word if column.count(key(word)) == 1 and not _SUMMARY.fullmatch(column[0]) else None


def _end_of_data(lines: list[Line], numeric: Collection[int], table: Table) -> int:
    """Where the footnotes begin. A row that could be data is left to fail as data."""
    end = len(lines)
    for index in range(len(lines) - 1, 0, -1):
        number, row = lines[index]
        cells = {place: text for place, cell in enumerate(row) if (text := cell_text(cell))}
        place, first = next(iter(cells.items()))
        if label := _summary_label(cells, lines):
            reason = f"a summary of the rows above ({label})"
        elif _LABELLED.match(first):
            reason = "a footnote"
        elif _has_number(row, numeric) and not (len(cells) == 1 and _MARKED.match(first)):
            break
        else:
            after_gap = number > lines[index - 1][0] + 1 and len(first.split()) > 2
            prose = place not in numeric and (len(first.split()) > 4 or ": " in first)
            marked = _MARKED.match(first) and " " in first
            # Commas in an unquoted footnote split it, but into fewer cells than a row of data.
            split = len(row) < len(lines[0][1]) and all(" " in text for text in cells.values())
            short = len(cells) == 1 or split or bool(marked and len(row) < len(lines[0][1]))
            if not (short and (marked or after_gap or (prose and len(cells) == 1))):
                break
            reason = "a footnote"
        table.aside[number], end = reason, index
    return end
