"""From the bytes of a text table to rows of cells."""

import csv
import datetime
import io
import itertools
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, TypeAlias

from bayes_secpois.errors import InputError
from bayes_secpois.inputs.decoding import decode
from bayes_secpois.inputs.files import MOST_CELLS, MOST_COLUMNS, File, check_size, too_large

HEADER_WITHIN = 100  # rows that are not empty
UNCALCULATED = "#UNCALCULATED!"  # stands for a formula without a stored result
_DELIMITERS = ";\t,|"
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))


@dataclass(frozen=True)
class Percentage:
    """A workbook's number that is shown with a percent sign."""

    percent: float

    def __str__(self) -> str:
        return f"{self.percent:.15g}%"


# A workbook's numbers stay numbers, so that no decimal mark has to be worked out for them.
Cell: TypeAlias = str | float | Percentage | datetime.date | datetime.time | datetime.timedelta
# How many of the wanted columns a row names, if it is taken as the header.
Score: TypeAlias = Callable[[Sequence[Cell]], int]


@dataclass
class Grid:
    HIDDEN_ROWS: ClassVar = "Rows that the sheet hides or filters out were read like the others."

    rows: list[list[Cell]]
    delimiter: str = ""  # none in a workbook, or in a single column
    notes: list[str] = field(default_factory=list)
    sheet: str = ""
    merged: set[tuple[int, int]] = field(default_factory=set)  # (row, column) filled from above

    def fill_down(self, top: int, bottom: int, column: int) -> None:
        """A cell that is merged over several rows belongs to each of them."""
        if top >= len(self.rows) or column >= len(self.rows[top]) or self.rows[top][column] == "":
            return
        for index, row in enumerate(self.rows[top + 1 : bottom + 1], top + 1):
            if not is_blank(row):
                row += [""] * (column + 1 - len(row))
                row[column] = self.rows[top][column]
                self.merged.add((index, column))


def cell_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return " ".join((cell if cell.isascii() else cell.translate(_INVISIBLE)).split())
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def is_blank(cells: Sequence[Cell]) -> bool:
    return not any(map(cell_text, cells))


def find_header(rows: Iterable[Sequence[Cell]], score: Score) -> tuple[int, int]:
    """The header's score and index. A title seldom names as many columns, or is as wide."""
    filled = ((index, row) for index, row in enumerate(rows) if not is_blank(row))
    best = (0, False, 0), 0
    for index, row in itertools.islice(filled, HEADER_WITHIN):
        points, width = score(row), sum(cell != "" for cell in row)
        rank = (points, width > 1, 1 if points else width)
        if rank > best[0]:
            best = rank, index
    return best[0][0], best[1]


def read_text_grid(file: File, encoding: str | None, score: Score) -> Grid:
    text, assumed = decode(
        file,
        encoding,
        "Save the table as CSV UTF-8 or as a workbook, or name its encoding with --encoding "
        '(encoding = "cp1250" in an assessment file)',
    )
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError(f"{file.name}: this is a web page or XML. Save it as CSV or as .xlsx.")
    check_size(file.name, text.count("\n"), 1)
    try:
        if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.IGNORECASE):
            delimiter, text = declared[1], text[declared.end() :]
        else:
            delimiter = _delimiter(text[:500_000], score)
        grid = Grid(_split(file.name, text, delimiter), delimiter)
    except (csv.Error, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f'{file.name}: this cannot be read as a table ({error}). Look for a stray quote (").'
        ) from None
    if assumed:
        grid.notes.append(
            "The file is not UTF-8 and was read as Western Windows text (cp1252). "
            "If names look wrong, give its encoding."
        )
    return grid


def _reader(text: str, delimiter: str) -> Iterable[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=delimiter or "\x1f", skipinitialspace=True)


def _delimiter(start: str, score: Score) -> str:
    """The one under which a header appears. Counting would be misled by decimal commas."""
    ranks = {}
    absent = [delimiter for delimiter in _DELIMITERS if delimiter not in start]
    # Those that are absent all give one column, so the first stands for the rest.
    for delimiter in [d for d in _DELIMITERS if d not in absent[1:]]:
        try:
            rows = list(itertools.islice(_reader(start, delimiter), 10 * HEADER_WITHIN))
        except csv.Error:
            continue
        rows = [row[:MOST_COLUMNS] for row in rows]
        points, index = find_header(rows, score)
        ranks[delimiter] = points, len(rows[index]) if rows else 0
    best = max(ranks, key=ranks.__getitem__, default=",")
    return "" if ranks and ranks[best][1] <= 1 else best


def _split(name: str, text: str, delimiter: str) -> list[list[Cell]]:
    if delimiter and text.count(delimiter) > MOST_CELLS:
        raise too_large(name, MOST_CELLS, "cells")
    # The added line shows whether a quote is still open at the end.
    rows: list = list(_reader(text.removesuffix("\n") + "\n\x01", delimiter))
    if rows[-1] != ["\x01"]:
        raise _open_quote(name, len(rows))
    rows.pop()
    check_size(name, len(rows), max(map(len, rows), default=0))
    if len(rows) < text.count("\n") + (not text.endswith("\n")):
        _check_line_breaks(name, rows, delimiter)
    return rows


def _check_line_breaks(name: str, rows: list[list[str]], delimiter: str) -> None:
    """Two stray quotes make one cell of all the rows between them."""
    for number, row in enumerate(rows, 1):
        for cell in row:
            if "\n" in cell and delimiter and cell.count(delimiter) >= max(len(row) - 1, 1):
                pieces = cell.replace("\n", delimiter).split(delimiter)
                if any(re.fullmatch(r"[<>]?\d[\d.,eE-]*", piece.strip()) for piece in pieces):
                    raise _open_quote(name, number)


def _open_quote(name: str, row: int) -> InputError:
    return InputError(
        f'{name}, row {row}: a quote (") opens here and takes in the rows below. '
        "Close it or remove it."
    )
