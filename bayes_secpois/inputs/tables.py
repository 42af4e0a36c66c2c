"""The one reader of tables. A table's kind is a list of `Column`s."""

import dataclasses
import functools
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from bayes_secpois.errors import InputError
from bayes_secpois.inputs.conventions import decimal_marks, number_reader
from bayes_secpois.inputs.files import File, read_file
from bayes_secpois.inputs.frames import frame_file
from bayes_secpois.inputs.grid import Grid, Score, cell_text, read_text_grid
from bayes_secpois.inputs.headers import Match, Matcher, find_named, listed, split_header
from bayes_secpois.inputs.layout import Line, data_lines, take_header
from bayes_secpois.inputs.nondetects import FLAG, SIGNS
from bayes_secpois.inputs.numbers import Measured
from bayes_secpois.inputs.rows import RowReader
from bayes_secpois.inputs.table_types import Column, ReadOptions, Row, Table, key, main_column
from bayes_secpois.inputs.workbook import is_workbook, read_workbook_grid

__all__ = [
    "Column", "Measured", "ReadOptions", "Row", "Table", "as_file", "key", "read_headers",
    "read_table",
]  # fmt: skip

_MOST_PROBLEMS_SOUGHT = 5_000
_MOST_BYTES_REMEMBERED = 100_000


def as_file(source: Any, name: str = "table") -> File:
    """A path, a `File` or a DataFrame, as a file that a run can keep."""
    if isinstance(source, File):
        return source
    if isinstance(source, str | PathLike):
        return read_file(Path(source))
    if hasattr(source, "to_csv"):
        return frame_file(source, name)
    raise InputError(f"{name}: give the path of a table, or a DataFrame.")


def read_table(source: Any, columns: Sequence[Column], options: ReadOptions | None = None) -> Table:
    """Read a table. Rows with a bad cell are left out of `rows` and named in `problems`.

    The caller adds its own problems and then calls `raise_problems`, so all come in one message.
    """
    file, options = as_file(source), _checked(options or ReadOptions())
    if len(file.content) > _MOST_BYTES_REMEMBERED:
        return _read(file, columns, options)
    return _remembered(_Request(file, repr((columns, options)), columns, options)).copy()


@dataclasses.dataclass(frozen=True)
class _Request:
    file: File
    description: str  # of the other two, which cannot be hashed
    columns: Sequence[Column] = dataclasses.field(compare=False)
    options: ReadOptions = dataclasses.field(compare=False)


@functools.lru_cache(maxsize=32)
def _remembered(request: _Request) -> Table:
    """A changed setting asks for every table again."""
    return _read(request.file, request.columns, request.options)


def _read(file: File, columns: Sequence[Column], options: ReadOptions) -> Table:
    grid, table, header, lines = _open(file, columns, options)
    if not lines:
        raise InputError(f"{table.name}: there are no rows. Put one under the header.")
    columns = _with_flag(columns, lines, options)
    matches = Matcher(columns, options.columns).match(table, header)
    table.headers = {name: header[match.place] for name, match in matches.items()}
    wanted = _filters(table, header, matches, options.where)
    table.raise_problems()
    used = {match.place for match in matches.values()} | wanted.keys()
    table.ignored = [cell for place, cell in enumerate(header) if cell and place not in used]
    if table.ignored:
        table.notes.append(f"Columns not read: {listed(table.ignored, 8)}.")
    numeric = {matches[c.name].place for c in columns if c.name in matches and c.kind != "text"}
    lines = data_lines(grid, header, lines, numeric, table)
    _read_rows(table, grid, lines, columns, matches, options, _keep(table, header, lines, wanted))
    table.aside = dict(sorted(table.aside.items()))
    if not table.rows and not table.problems:
        reasons = "; ".join(dict.fromkeys(table.aside.values()))
        raise InputError(f"{table.name}: every row was set aside ({reasons}).")
    return table


def read_headers(
    source: Any, columns: Sequence[Column], options: ReadOptions | None = None
) -> list[str]:
    """The row that best fits `columns` as a header, for telling one layout from another."""
    return _open(as_file(source), columns, _checked(options or ReadOptions()))[2]


def _checked(options: ReadOptions) -> ReadOptions:
    if options.decimal not in (None, ".", ","):
        raise InputError(f'decimal is {options.decimal!r}. Use "." or ",".')
    for name in ("sheet", "encoding"):
        if not isinstance(getattr(options, name), str | None):
            raise InputError(f"{name} is {getattr(options, name)!r}. Give its name, as text.")
    pairs: dict[str, Any] = {}
    for name in ("columns", "where"):
        given = getattr(options, name) or {}
        if not isinstance(given, Mapping):
            raise InputError(f'{name} is {given!r}. Give a dictionary, like {{"a": "b"}}.')
        pairs[name] = {str(left): cell_text(right) for left, right in given.items()}
    return dataclasses.replace(options, **pairs)


def _open(
    file: File, columns: Sequence[Column], options: ReadOptions
) -> tuple[Grid, Table, list[str], list[Line]]:
    score = Matcher(columns, options.columns).score
    grid = _grid(file, options, score)
    table = Table(file, {}, notes=grid.notes, sheet=grid.sheet)
    return grid, table, *take_header(grid, score, table)


def _grid(file: File, options: ReadOptions, score: Score) -> Grid:
    if is_workbook(file):
        return read_workbook_grid(file, options.sheet, score)
    if options.sheet:
        raise InputError(f"{file.name}: this is a text file, without sheets. Leave out the sheet.")
    return read_text_grid(file, options.encoding, score)


def _with_flag(
    columns: Sequence[Column], lines: list[Line], options: ReadOptions
) -> Sequence[Column]:
    """Any measurement may have a flag beside it. To pass over it would turn limits into values."""
    main = main_column(columns)
    if not main or any(column.name == FLAG.name for column in columns):
        return columns
    chosen = options.columns.get(main.name)
    names = [split_header(chosen)[0]] if chosen else [main.name, *main.aliases]
    own = [f"{name} {end}" for name in names for end in ("flag", "qualifier", "cen", "censored")]
    # An operator may as well be the person who ran the test.
    if any(not SIGNS.isdisjoint(row) for _, row in lines):
        own += ["operator", "sign", "prefix"]
    return [*columns, dataclasses.replace(FLAG, aliases=[*FLAG.aliases, *own])]


def _filters(
    table: Table, header: list[str], matches: Mapping[str, Match], where: Mapping[str, str]
) -> dict[int, str]:
    wanted = {}
    for name, value in where.items():
        found = find_named(header, name) or ([matches[name].place] if name in matches else [])
        if len(found) == 1:
            wanted[found[0]] = value
        else:
            table.problems.append(
                f"{table.name}: {len(found) or 'no'} columns are named {name!r}. "
                f"Use one of its headers: {listed(header)}."
            )
    return wanted


def _keep(
    table: Table, header: list[str], lines: list[Line], wanted: Mapping[int, str]
) -> list[Line]:
    for place, value in wanted.items():
        texts = {cell: cell_text(cell) for cell in dict.fromkeys(row[place] for _, row in lines)}
        same = {cell for cell, text in texts.items() if _same(text, value)}
        if lines and not same:
            raise InputError(
                f"{table.name}: every row was set aside, for none has {value!r} under "
                f"{header[place]!r}. It holds: {listed(list(texts.values()))}."
            )
        reason = f"{header[place]} is not {value}"
        table.aside |= {number: reason for number, row in lines if row[place] not in same}
        lines = [(number, row) for number, row in lines if row[place] in same]
    return lines


def _same(text: str, wanted: str) -> bool:
    """Equal but for letter case, or for the .0 that an export adds to a whole number."""
    return text.casefold().removesuffix(".0") == wanted.casefold().removesuffix(".0")


def _read_rows(
    table: Table,
    grid: Grid,
    lines: list[Line],
    columns: Sequence[Column],
    matches: Mapping[str, Match],
    options: ReadOptions,
    kept: list[Line],
) -> None:
    numeric = [column for column in columns if column.name in matches and column.kind != "text"]
    cells = {c.name: [row[matches[c.name].place] for _, row in lines] for c in numeric}
    marks: Mapping[str, str | None] = (
        dict.fromkeys(cells, options.decimal)
        if options.decimal
        else decimal_marks(table, cells, [row for _, row in lines], grid.delimiter)
    )
    numbers = {
        c.name: number_reader(
            table,
            c,
            matches[c.name].unit,
            marks[c.name],
            [r[matches[c.name].place] for _, r in kept],
        )
        for c in numeric
    }
    reader, main = RowReader(table, columns, numbers), main_column(columns)
    measured = matches.get(main.name) if main else None
    for number, row in kept:
        if main and measured and (number - 1, measured.place) in grid.merged:
            table.problem(number, main.name, "the cell is merged with the one above. Unmerge them")
        else:
            reader.add(number, {name: row[match.place] for name, match in matches.items()})
        if len(table.problems) >= _MOST_PROBLEMS_SOUGHT:
            table.problems.insert(0, f"{table.name}: reading stopped at row {number}.")
            table.raise_problems()
    reader.finish()
