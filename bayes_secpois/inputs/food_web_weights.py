"""What a food web's concentrations are weighed against, and how to change that basis."""

import math
import re
from collections import Counter
from collections.abc import Mapping

from bayes_secpois.errors import InputError
from bayes_secpois.inputs.options import choice
from bayes_secpois.inputs.tables import Row, Table

BASES = ("wet", "lipid", "dry", "protein")
_WORDS = {
    "wet": "g?ww|wwt|g?fw|wet|fresh",
    "lipid": "g?lw|lipids?|lip|fat",
    "dry": "g?dw|dwt|dm|dry",
    "protein": "protein|prot",
}


def named_bases(text: str) -> list[str]:
    """The bases that a header or unit names, as in `PCB153_ng_gdw` or `µg/kg lipid`."""
    words = re.findall("[a-z]+", text.casefold().replace(".", ""))
    return [
        basis
        for basis, spelling in _WORDS.items()
        if any(re.fullmatch(f"(?:[mnpu]?gk?|k)?(?:{spelling})", word) for word in words)
    ]


def find_basis(table: Table, stated: str | None) -> str | None:
    """The one basis that the option, the header and the rows agree on, if any names one."""
    if stated is not None:
        choice("basis", stated, BASES)
    header = table.headers.get("concentration", "")
    found = {stated: "the basis option"} if stated else {}
    if len(in_header := named_bases(header)) == 1:
        found.setdefault(in_header[0], f"the header {header!r}")
    for row in table.kept:
        if row["concentration"] is not None:
            for basis in named_bases(f"{row['unit'] or ''} {row['basis'] or ''}"):
                found.setdefault(basis, f"row {row.number}")
    if len(found) > 1:
        said = ", but ".join(f"{where} says {basis}" for basis, where in found.items())
        raise InputError(
            f"{table.name}: the concentrations must share one weight basis; {said}. "
            "Convert them to one basis, or correct the label."
        )
    return next(iter(found), None)


def on_dry_weight(table: Table, part: str) -> bool:
    """Whether the lipid or protein column is a percentage of dry weight, by its header."""
    column = f"{part}_percent"
    header = f"{table.headers.get(column, '')} {table.units.get(column, '')}"
    return part in ("lipid", "protein") and "dry" in named_bases(header)


def conversion(table: Table, source: str, target: str) -> dict[str, int]:
    """The power of each column's fraction that turns a concentration into one on `target`."""
    powers: Counter[str] = Counter()
    for basis, power in ((source, 1), (target, -1)):
        if basis != "wet":
            powers[f"{basis}_percent"] += power
            powers["dry_percent"] += power * on_dry_weight(table, basis)
    return {column: power for column, power in powers.items() if power}


def log_factor(row: Row, powers: Mapping[str, int]) -> float:
    return sum(power * math.log10(row[column] / 100) for column, power in powers.items())


def mass_unit(text: str) -> str:
    """The unit in a header or cell, without its basis: `ng/g` from `CB153_ng_gdw`; else empty."""
    match = re.search(r"(?<![a-z])([mµμunp]g)[ _/]+(k?g)(?![a-z]{4})", text.lower())
    return f"{re.sub('[uμ]', 'µ', match[1])}/{match[2]}" if match else ""
