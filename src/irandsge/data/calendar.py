"""Jalali periods as integers, and the rule that maps Gregorian periods to them.

A year is its own number. A quarter is `4 * year + quarter - 1` and a month `12 * year + month - 1`, so
neighbours differ by one and `index // per_year` is the year.
"""

import re
from typing import Literal

Frequency = Literal["annual", "quarterly"]
PER_YEAR: dict[Frequency, int] = {"annual": 1, "quarterly": 4}

_YEARS_APART = 621


def period_label(index: int, frequency: Frequency) -> str:
    """`1370` or `1370Q1`."""
    return str(index) if frequency == "annual" else f"{index // 4}Q{index % 4 + 1}"


def parse_label(label: str) -> tuple[int, Frequency]:
    """The inverse of `period_label`."""
    match = re.fullmatch(r"(\d{4})(?:[Qq]([1-4]))?", label.strip())
    if not match:
        raise ValueError(f"'{label}' is not a period: write a Jalali year or quarter, as 1370 or 1370Q1")
    if match[2] is None:
        return int(match[1]), "annual"
    return 4 * int(match[1]) + int(match[2]) - 1, "quarterly"


def jalali_from_gregorian(index: int, per_year: int) -> int:
    """The Jalali year, quarter or month that shares the most days with a Gregorian one.

    The Jalali year starts on 20 or 21 March, so April is Farvardin, the second quarter is spring, and
    year Y is Y - 621.
    """
    return index - _YEARS_APART * per_year - per_year // 4


def gregorian_from_jalali(index: int, per_year: int) -> int:
    """The inverse of `jalali_from_gregorian`."""
    return index + _YEARS_APART * per_year + per_year // 4


def runs(indices: list[int]) -> list[list[int]]:
    """Sorted indices, split wherever a period is missing."""
    found: list[list[int]] = []
    for index in indices:
        if found and index == found[-1][-1] + 1:
            found[-1].append(index)
        else:
            found.append([index])
    return found


def span_label(first: int, last: int, frequency: Frequency) -> str:
    start, end = period_label(first, frequency), period_label(last, frequency)
    return start if first == last else f"{start}-{end}"


def spans_label(indices: list[int], frequency: Frequency) -> str:
    """Such as `1360-1364, 1368`."""
    return ", ".join(span_label(run[0], run[-1], frequency) for run in runs(sorted(indices)))
