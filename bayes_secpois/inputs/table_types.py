"""What a kind of table declares, and what the reader gives back."""

import copy
import functools
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from bayes_secpois.errors import InputError
from bayes_secpois.inputs.files import File

_MOST_PROBLEMS_SHOWN = 50


@dataclass(frozen=True)
class Column:
    """A `percent` is a number from 0 to 100. A `measured` cell gives a `Measured`."""

    name: str
    kind: Literal["text", "number", "percent", "measured"]
    about: str
    required: bool = False  # the header must be there
    if_empty: Literal["allow", "error", "set aside"] = "allow"
    aliases: Sequence[str] = ()
    choices: Mapping[str, str] | None = None  # spelling -> meaning
    positive: bool = False
    limits: tuple[float, float] | None = None
    unit: str = ""  # the unit that the numbers are taken in, if it is always the same

    @property
    def target_unit(self) -> str:
        """A `percent` with the unit "% ww" refuses a header that says dry weight."""
        return self.unit or ("%" if self.kind == "percent" else "")


@dataclass(frozen=True)
class ReadOptions:
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # our name -> the file's header
    where: Mapping[str, str] = field(default_factory=dict)  # the file's header -> value to keep
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None


@dataclass(frozen=True)
class Row:
    number: int  # as a spreadsheet shows it
    values: Mapping[str, Any]  # every column's name; None where empty or absent

    def __getitem__(self, column: str) -> Any:
        return self.values[column]


@dataclass
class Table:
    """A table's rows and how they were read. Later checks add their findings to it."""

    file: File
    headers: dict[str, str]  # our name -> the file's header
    rows: list[Row] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)  # our name -> the unit from its header
    aside: dict[int, str] = field(default_factory=dict)  # row number -> reason
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)  # the headers that stand for none of ours
    sheet: str = ""

    @property
    def name(self) -> str:
        return f"{self.file.name}, sheet {self.sheet!r}" if self.sheet else self.file.name

    def copy(self) -> "Table":
        """One that can take findings of its own. Rows never change, so they are shared."""
        return Table(**{name: copy.copy(value) for name, value in vars(self).items()})

    def has(self, column: str) -> bool:
        return any(row[column] is not None for row in self.rows)

    def set_aside(self, row: Row, reason: str) -> None:
        self.aside[row.number] = reason

    @property
    def kept(self) -> list[Row]:
        return [row for row in self.rows if row.number not in self.aside]

    def problem(self, row: Row | int, column: str, message: str) -> None:
        number = row.number if isinstance(row, Row) else row
        header = self.headers.get(column, column)
        self.problems.append(f"{self.name}, row {number}, column {header!r}: {message}.")

    def raise_problems(self) -> None:
        if self.problems:
            more = len(self.problems) - _MOST_PROBLEMS_SHOWN
            tail = [f"… and {more} more."] if more > 0 else []
            raise InputError("\n".join(self.problems[:_MOST_PROBLEMS_SHOWN] + tail))


@functools.lru_cache(maxsize=8192)
def key(text: str) -> str:
    """Text reduced to what matters when names are compared."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def main_column(columns: Sequence[Column]) -> Column | None:
    """The measurement that a table is about: the one that its unit, limit and flag describe."""
    measured = [column for column in columns if column.kind == "measured" and column.name != "loq"]
    return next((column for column in measured if column.required), next(iter(measured), None))
