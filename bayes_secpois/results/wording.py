"""Numbers, units and users' text as people should read them."""

import math
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any

from bayes_secpois.phrases import counted, row_ranges
from bayes_secpois.results.records import Estimate, Reading

_PREFIXES = (("mg", 1e-3), ("µg", 1.0), ("ng", 1e3), ("pg", 1e6))


def number(value: float | None, digits: int = 3) -> str:
    """To so many significant digits, with an exponent only for the very small or large."""
    if value is None or math.isnan(value):
        return ""
    rounded = float(f"{value:.{digits - 1}e}")
    if rounded == 0 or not 1e-5 <= abs(rounded) < 1e9:
        return f"{rounded:.{digits}g}"
    return f"{rounded:,.{max(0, digits - 1 - math.floor(math.log10(abs(rounded))))}f}"


def trimmed(value: float | None, digits: int = 3) -> str:
    """As `number`, without zeros at the end of the decimals."""
    text = number(value, digits)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def percent(probability: float | None) -> str:
    """Whole percentages, and never a certainty that draws cannot show."""
    if probability is None:
        return ""
    return ">99%" if probability > 0.99 else "<1%" if probability < 0.01 else f"{probability:.0%}"


def readable_unit(estimate: Estimate) -> tuple[str, float]:
    """A unit that keeps the numbers short, and the factor that converts to it."""
    size = estimate.guidance or estimate.median
    if not size or not estimate.unit.startswith(("µg/L", "µg/kg")):
        return estimate.unit, 1.0
    fitting = [p for p in _PREFIXES if size * p[1] >= (1 if p[0] == "mg" else 0.01)]
    prefix, factor = fitting[0] if fitting else _PREFIXES[-1]
    return prefix + estimate.unit[2:], factor


def supported_digits(estimate: Estimate) -> int:
    """The significant digits that the Monte Carlo error of the interval's ends leaves standing."""
    if estimate.lower is None or estimate.upper is None or estimate.lower == estimate.upper:
        return 3
    if not estimate.ess or estimate.lower <= 0:
        return 2
    # For a log-normal, the SE of the 5th percentile is 0.64 interval widths / sqrt(ESS).
    error = 0.64 * math.log(estimate.upper / estimate.lower) / math.sqrt(estimate.ess)
    return 3 if error < 0.003 else 2 if error < 0.15 else 1


def estimate_cells(estimate: Estimate) -> dict[str, str]:
    """An estimate as the cells of a table."""
    (unit, factor), digits = readable_unit(estimate), supported_digits(estimate)
    guidance, median, lower, upper = (
        None if value is None else value * factor
        for value in (estimate.guidance, estimate.median, estimate.lower, estimate.upper)
    )
    fixed = lower is not None and lower == upper
    ends = [number(end, digits) for end in (lower, upper)]
    if lower is None or upper is None:
        interval = f"above {ends[0]}" if ends[0] else f"below {ends[1]}" if ends[1] else ""
    else:
        interval = "fixed" if fixed else " to ".join(ends)
    p = estimate.p_protective
    return {
        "label": estimate.label,
        "unit": unit,
        "guidance": number(guidance),
        "median": number(median, digits),
        "interval": interval,
        "p_protective": f"{p:.0%}" if fixed and p is not None else percent(p),
    }


def cell(key: str, value: Any) -> str:
    """A cell of a `Listing`."""
    if value is None or isinstance(value, str | int):
        return "" if value is None else str(value)
    if key.startswith(("p_", "share")):
        return percent(value)
    if key == "guidance":
        return number(value)
    return (
        number(value, 2)
        if key.endswith(("median", "lower", "upper", "span"))
        else trimmed(value, 4)
    )


def flattened(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Nested settings by their dotted names."""
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def setting(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(setting, value)) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "none" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def printable(text: str) -> str:
    """Users' text without the control characters that would steer a terminal or reorder a page."""
    if text.isprintable():
        return text
    return "".join(" " if c != "\n" and _is_control(c) else c for c in text)


def _is_control(character: str) -> bool:
    # The last two are not allowed in XML, and so in no workbook or SVG.
    return unicodedata.category(character) in ("Cc", "Cf", "Cs") or character in "\ufffe\uffff"


def reading_lines(reading: Reading) -> list[str]:
    columns = ", ".join(
        (ours if ours == theirs else f"{ours} = {theirs!r}")
        + (f" in {reading.units[ours]}" if reading.units.get(ours) else "")
        for ours, theirs in reading.columns.items()
    )
    rows = counted(reading.rows_used, "row")
    return [
        f"{reading.file}: {rows} used. Columns: {columns}.",
        *(f"Set aside, {row_ranges(n)}: {reason}." for reason, n in reading.set_aside.items()),
        *reading.notes,
    ]
