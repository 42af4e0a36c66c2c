"""The assessments and tables that ship with the package."""

from pathlib import Path
from typing import Any

from bayes_secpois.errors import InputError

_PACKAGE = Path(__file__).parents[1]
# Inside the package in a wheel; beside it in a checkout.
FOLDER = _PACKAGE / "models" if (_PACKAGE / "models").is_dir() else _PACKAGE.parent / "models"


def examples(main_file: str = "README.md") -> dict[str, Path]:
    """The folder of each example that holds `main_file`, by name."""
    return {path.parent.name: path.parent for path in sorted(FOLDER.glob(f"*/{main_file}"))}


def table_or_example(table: Any, main_file: str) -> tuple[Any, Path | None]:
    """The table, and its folder if it is an example's. A user's own file comes first."""
    if not isinstance(table, str) or Path(table).suffix:
        return table, None
    if Path(table).exists() and not Path(table).is_dir():  # a pipe too
        return table, None
    shipped = examples(main_file)
    if table not in shipped:
        raise InputError(
            f"{table}: there is no such file or example. The examples are {', '.join(shipped)}."
        )
    return shipped[table] / main_file, shipped[table]


def describe(folder: Path) -> str:
    """The title of an example's README."""
    return (folder / "README.md").read_text(encoding="utf-8").splitlines()[0].lstrip("# ")
