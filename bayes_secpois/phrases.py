"""Counts and lists in a sentence, for messages about input and for results alike."""

from collections.abc import Iterable, Sequence


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(names: Iterable[str], most: int = 6, between: str = ", ") -> str:
    """Each name once, and how many more there are than `most`."""
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - most} more" if len(distinct) > most else ""
    return between.join(distinct[:most]) + more


def row_ranges(numbers: Sequence[int], most: int = 8) -> str:
    runs: list[list[int]] = []
    for n in numbers:
        if runs and n == runs[-1][1] + 1:
            runs[-1][1] = n
        else:
            runs.append([n, n])
    shown = ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in runs[:most])
    more = f", … ({len(numbers)} in all)" if len(runs) > most else ""
    return f"row{'s' * (len(numbers) > 1)} {shown}{more}"
