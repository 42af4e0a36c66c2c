"""From the cells of one row to its values, with what its columns say about each other."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from bayes_secpois.inputs import nondetects
from bayes_secpois.inputs.cells import DASHES, NumberReader, check_formula, is_missing, read_choice
from bayes_secpois.inputs.grid import Cell, cell_text
from bayes_secpois.inputs.numbers import CellError, Measured
from bayes_secpois.inputs.table_types import Column, Row, Table, main_column
from bayes_secpois.inputs.unit_spelling import conversion, joint_unit
from bayes_secpois.phrases import row_ranges


class RowReader:
    """Adds rows to a table. Each distinct cell is read once, which makes long tables quick."""

    def __init__(
        self, table: Table, columns: Sequence[Column], numbers: Mapping[str, NumberReader]
    ) -> None:
        self.table, self.numbers = table, numbers
        self.columns = {column.name: column for column in columns}
        self.main = main_column(columns)
        self.header_unit = table.units.get(self.main.name, "") if self.main else ""
        self._seen: dict[tuple[str, Cell], Any] = {}
        self._spellings: dict[tuple[str, str], str] = {}
        self._remarks: dict[str, list[int]] = defaultdict(list)

    def add(self, number: int, cells: Mapping[str, Cell]) -> None:
        values: dict[str, Any] = dict.fromkeys(self.columns)
        faults: dict[str, str] = {}
        for name, cell in cells.items():
            if (name, cell) not in self._seen:
                try:
                    self._seen[name, cell] = self._read(number, self.columns[name], cell)
                except CellError as error:
                    self._seen[name, cell] = error.with_traceback(None)
            if isinstance(value := self._seen[name, cell], CellError):
                faults[name] = str(value)
            else:
                values[name] = value
        main = self.main.name if self.main else ""
        for name, step in (("unit", self._unit), ("loq", self._limit), (main, self._measurement)):
            if name in self.columns and name not in faults:
                try:
                    step(number, values, cells)
                except CellError as error:
                    faults[name] = str(error)
        self._unwrap(number, values)
        empty = [self.columns[n] for n in cells if values[n] is None and n not in faults]
        for column in empty:
            if column.if_empty == "error":
                text = cell_text(cells[column.name])
                what = f"{text!r} is no value" if text else "the cell is empty"
                faults[column.name] = f"{what}. Fill it in or remove the row"
        for name, fault in faults.items():
            self.table.problem(number, name, fault)
        if lacking := [column.name for column in empty if column.if_empty == "set aside"]:
            self.table.aside[number] = f"no {lacking[0]}"
        elif not faults:
            self.table.rows.append(Row(number, values))

    def finish(self) -> None:
        for remark, numbers in self._remarks.items():
            self.table.notes.append(f"{remark} ({row_ranges(numbers)}).")

    def _read(self, number: int, column: Column, cell: Cell) -> str | Measured | None:
        text = cell_text(cell)
        check_formula(text)
        if column is self.main and text in DASHES and "loq" in self.columns:
            raise CellError(
                f"{text!r} may be a non-detect or a missing value. "
                "Write it like <0.05, or clear the cell"
            )
        if is_missing(text, column):
            return None
        if column.choices:
            return read_choice(text, column)
        if column.kind == "text":
            first = self._spellings.setdefault((column.name, text.casefold()), text)
            if first != text:
                remark = f"In {self.table.headers[column.name]!r}, letter case was ignored"
                self._remarks[remark].append(number)
            return first
        if column is self.main and nondetects.is_nondetect(text):
            return text
        value = self.numbers[column.name].read(cell)
        if column is not self.main:  # that one is checked once its flag is known
            self.numbers[column.name].check(value, text)
        return value

    def _unit(self, number: int, values: dict[str, Any], cells: Mapping[str, Cell]) -> None:
        if self.header_unit:
            cell = values["unit"]
            values["unit"] = joint_unit(cell, self.header_unit) if cell else self.header_unit
            if values["unit"] is None:
                raise CellError(
                    f"{cell!r} contradicts {self.header_unit!r} in the header of the values. "
                    "Correct one of them"
                )

    def _limit(self, number: int, values: dict[str, Any], cells: Mapping[str, Cell]) -> None:
        own, wanted = self.table.units.get("loq"), values.get("unit") or self.header_unit
        if values["loq"] is None or not own or not wanted:
            return
        factor = conversion(own, wanted)
        if factor is None:
            raise CellError(f"the limit is in {own} and the value in {wanted}. Use one unit")
        if factor != 1:
            values["loq"] = values["loq"].times(factor)
            self._remarks[f"The limit was converted from {own} to {wanted}"].append(number)

    def _measurement(self, number: int, values: dict[str, Any], cells: Mapping[str, Cell]) -> None:
        if not self.main or self.main.name not in cells:
            return
        name, headers = self.main.name, self.table.headers
        value, text = values[name], cell_text(cells[name])
        values[name] = None
        try:
            flag = values.get("flag") and nondetects.read_flag(values["flag"], headers["flag"])
        except CellError as error:
            raise CellError(f"in {headers['flag']!r}, {error}") from None
        word = value if isinstance(value, str) else ""
        if word or flag not in (None, "="):
            if word and flag in ("=", ">"):
                raise CellError(f"{text!r} contradicts the row's flag. Correct one of them")
            limit = values["loq"].face if values.get("loq") else None
            if word and limit is None:
                column = ", or give it in a column named loq" if "loq" in self.columns else ""
                raise CellError(f"{text!r} needs its limit. Write it like <0.05{column}")
            if word and nondetects.needs_quantification_limit(word, headers["loq"]):
                raise CellError(
                    f"{text!r} needs the limit of quantification, and {headers['loq']!r} is that "
                    "of detection. Write the value like <0.05"
                )
            value = nondetects.resolve(None if word else value, flag or "<", limit)
            side = "above" if value.above else "below"
            by = "the word in its cell" if word else repr(headers["flag"])
            self._remarks[f"{headers[name]!r} was read as {side} a limit, by {by}"].append(number)
        if value is not None:
            self.numbers[name].check(value, text)
        values[name] = value

    def _unwrap(self, number: int, values: dict[str, Any]) -> None:
        """Plain numbers for the columns that take them, with a place or a note for each ±."""
        for name in self.numbers:
            value = values[name]
            if not isinstance(value, Measured):
                continue
            if self.columns[name].kind != "measured":
                values[name] = value.face
            if value.plus_minus is not None:
                header, sibling = self.table.headers[name], f"{name}_sd"
                if sibling in values and values[sibling] is None:
                    values[sibling] = value.plus_minus
                    remark = f"In {header!r}, the number after ± was taken as {sibling}"
                elif self.columns[name].kind == "measured":
                    remark = f"In {header!r}, the number before ± was taken as the value"
                else:
                    remark = f"In {header!r}, the number after ± was not used"
                self._remarks[remark].append(number)
