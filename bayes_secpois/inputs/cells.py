"""From the cells of one column to its values."""

import contextlib
import datetime
import difflib
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from bayes_secpois.inputs.grid import UNCALCULATED, Cell, Percentage, cell_text
from bayes_secpois.inputs.nondetects import is_nondetect, with_stated_limit
from bayes_secpois.inputs.numbers import CellError, Measured, marks_shown, parse_measured
from bayes_secpois.inputs.table_types import Column, key
from bayes_secpois.inputs.unit_spelling import conversion, parse_unit

DASHES = frozenset({"-", "--", "–", "—", "−"})
_MISSING = DASHES | {"na", "n/a", "n.a.", "n.a", "nan", "null", "<na>", "\\n"}
_FORMULA_ERROR = re.compile(r"#(N/A|NV|[A-ZÀ-Ý/0_ ]{3,14}[!?])|Err:\d+|#{3,}")
_MONTHS = "jan|feb|m[aä]r|mrt|apr|ma[yi]|mei|jun|jul|aug|sep|o[ck]t|nov|de[cz]"
_DATE = re.compile(rf"(?i)\d+[-. ]+({_MONTHS})|({_MONTHS})\w*[-. ]+\d|\d+([-/])\d+\3\d+")


def shown_marks(cells: Iterable[Cell]) -> set[str]:
    texts = {cell for cell in cells if isinstance(cell, str)}
    # A cell can prove a mark by holding it, or by holding the other one twice.
    return {
        mark
        for mark, other in ((".", ","), (",", "."))
        if any(mark in marks_shown(t) for t in texts if mark in t or t.count(other) > 1)
    }


def is_missing(text: str, column: Column) -> bool:
    if column.kind == "text":  # Na is sodium
        return not text or (
            text in ("NA", "N/A", "n/a", "n.a.", "NaN", "nan", "NULL", *DASHES)
            and text not in (column.choices or ())
        )
    # Only a measurement can go undetected. Elsewhere n.d. is "not determined".
    undetermined = column.kind != "measured" and key(text) == "nd"
    endless = column.name == "right" and text.casefold() in ("inf", "+inf", "∞")  # as R writes it
    return not text or text.casefold() in _MISSING or undetermined or endless


def check_formula(text: str) -> None:
    if text == UNCALCULATED:
        raise CellError("the formula has no stored result. Open the workbook and save it again")
    if _FORMULA_ERROR.fullmatch(text):
        raise CellError(f"the formula gives the error {text}. Mend it or clear the cell")


def read_choice(text: str, column: Column) -> str:
    choices = column.choices or {}
    meanings = {key(spelling) or spelling: meaning for spelling, meaning in choices.items()}
    if text in choices or (key(text) or text) in meanings:
        return choices[text] if text in choices else meanings[key(text) or text]
    allowed = list(dict.fromkeys(choices.values()))
    near = difflib.get_close_matches(key(text)[:50], meanings, 1)
    hint = f" (did you mean {meanings[near[0]]}?)" if near else ""
    raise CellError(f"{text[:60]!r} is not known{hint}. Use one of: {', '.join(allowed)}")


@dataclass(frozen=True)
class NumberReader:
    """Reads the numbers of one column, in the column's own unit."""

    column: Column
    decimal: str | None  # None while the file leaves it open
    factor: float = 1.0  # from the unit in the header

    def read(self, cell: Cell) -> Measured:
        if isinstance(cell, float):
            value, unit = Measured(cell, cell), ""
        elif isinstance(cell, Percentage):
            value, unit = Measured(cell.percent, cell.percent), "%"
        elif isinstance(cell, datetime.date | datetime.time | datetime.timedelta) or _DATE.match(
            cell
        ):
            raise CellError(
                f"{cell} is a date or a time. Spreadsheets make one out of entries like 1.5 or "
                "5-10. Format the column as text and type the number again"
            )
        else:
            value, unit = self._parse(cell_text(cell))
        factor = self._cell_factor(cell, unit) if unit else self.factor
        return value if factor == 1 else _rounded(value.times(factor))

    def _parse(self, text: str) -> tuple[Measured, str]:
        text = with_stated_limit(text)
        if self.column.name == "loq":
            text = text.removeprefix("<").strip()
        if text.endswith("%") and (self.column.kind == "percent" or "±" not in text):
            return parse_measured(text.replace("%", ""), self.decimal), "%"
        match = re.fullmatch(r"(.*?[0-9]) ?([a-zA-Zµμ‰][^0-9]*)", text[:100])
        if match and parse_unit(match[2]):
            return parse_measured(match[1], self.decimal), match[2]
        return parse_measured(text, self.decimal), ""

    def _cell_factor(self, cell: Cell, unit: str) -> float:
        target = self.column.target_unit
        factor = conversion(unit, target) or (unit == "%" and conversion("%/d", target))
        if not factor:
            raise CellError(
                f"{cell_text(cell)!r} is in {unit}. Write the number alone"
                + (f", in {target}" if target else ", and any unit in the header")
            )
        return factor

    def check(self, value: Measured, text: str) -> None:
        column = self.column
        low, high = column.limits or ((0, 100) if column.kind == "percent" else (-1e30, 1e30))
        if column.kind != "measured" and not value.exact:
            raise CellError(f"{text!r} is a limit or a range. This column takes one number")
        if column.kind == "measured" and value.face < 0 and (not column.limits or low >= 0):
            raise CellError(
                f"{text} is negative. If it stands for a non-detect, write it like <0.05; "
                "if for a missing value, clear the cell"
            )
        if column.positive and value.face < 1e-30:
            mend = "Write a value below a limit like <0.05"
            raise CellError(
                f"{text} is not above 0. {mend if column.kind == 'measured' else 'Check it'}"
            )
        ends = (value.face,) if value.below or value.above else (value.low, value.high)
        if not all(low <= end <= high for end in ends):
            unit = "%" if column.kind == "percent" else f" {column.unit}".rstrip()
            converted = f", which is {value}{unit}," if self.factor != 1 else ""
            raise CellError(
                f"{text}{converted} is not between {low:g} and {high:g}{unit}. "
                "Check it and its unit"
            )

    def could_be_fractions(self, cells: Collection[Cell]) -> bool:
        """Whether the numbers that have no percent sign all lie between 0 and 1."""
        bare = []
        for cell in set(cells):
            if "%" not in str(cell) and not is_nondetect(str(cell)):
                with contextlib.suppress(CellError):  # it is reported with its row
                    bare.append(self.read(cell).face)
        return 0 < max(bare, default=0) <= 1


def _rounded(value: Measured) -> Measured:
    """So that 0.35 kg is exactly the 350 g of a clean file."""
    low, high = (float(f"{end:.15g}") for end in (value.low, value.high))
    return Measured(low, high, value.plus_minus and float(f"{value.plus_minus:.15g}"))
