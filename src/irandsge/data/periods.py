"""Years, quarters and months, in whichever calendar their year belongs to.

A period is counted by its ordinal. A year is its own number, a quarter is `4 * year + quarter - 1` and a
month `12 * year + month - 1`, so neighbours differ by one.

Iran's accounts are kept by the Iranian year, from about 21 March. Other annual figures are by the calendar
year, 80 days earlier: inflation in 1397 was 30% by the first and 18% by the second.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Literal

Calendar = Literal["jalali", "gregorian"]
Frequency = Literal["annual", "quarterly", "monthly"]
# What a study's series can be asked for. Days are counted as in `days`.
Resolution = Literal["annual", "quarterly", "monthly", "daily"]

PER_YEAR: dict[Frequency, int] = {"annual": 1, "quarterly": 4, "monthly": 12}
# What models read of a series. Its months and days are kept beside these (see `months`).
SERIES_FREQUENCIES: tuple[Frequency, ...] = ("annual", "quarterly")
RESOLUTIONS: tuple[Resolution, ...] = (*SERIES_FREQUENCIES, "monthly", "daily")

# No economic series is old or new enough for the two ranges to meet, so a year names its calendar.
JALALI_YEARS = range(1250, 1500)
GREGORIAN_YEARS = range(1800, 2151)

_YEARS_APART = 621
_STANDARD = re.compile(r"(\d{4})(?:Q([1-4])|M(0[1-9]|1[0-2]))?")


@dataclass(frozen=True, order=True, slots=True)
class Period:
    """Written `1379`, `1379Q1` or `1379M01`. `number` is the quarter or month, and 1 for a year."""

    year: int
    frequency: Frequency = "annual"
    number: int = 1

    def __post_init__(self) -> None:
        if not 1 <= self.number <= PER_YEAR[self.frequency]:
            raise ValueError(f"a year has no {self.frequency} period {self.number}")

    @classmethod
    def from_ordinal(cls, ordinal: int, frequency: Frequency) -> "Period":
        year, elapsed = divmod(ordinal, PER_YEAR[frequency])
        return cls(year, frequency, elapsed + 1)

    def __str__(self) -> str:
        if self.frequency == "annual":
            return str(self.year)
        if self.frequency == "quarterly":
            return f"{self.year}Q{self.number}"
        return f"{self.year}M{self.number:02d}"

    @property
    def calendar(self) -> Calendar:
        return "jalali" if self.year < GREGORIAN_YEARS.start else "gregorian"

    @property
    def ordinal(self) -> int:
        return ordinal_of(self.year, self.frequency, self.number)

    def shifted(self, periods: int) -> "Period":
        return Period.from_ordinal(self.ordinal + periods, self.frequency)

    def within(self, frequency: Frequency) -> "Period":
        """The quarter or year in which this month or quarter lies."""
        return Period.from_ordinal(self.ordinal * PER_YEAR[frequency] // PER_YEAR[self.frequency], frequency)

    def has_begun(self, today: date) -> bool:
        """Whether the period has started: to the month, for a Jalali period."""
        month = ordinal_of(today.year, "monthly", today.month)
        now = month if self.calendar == "gregorian" else jalali_from_gregorian(month, 12)
        return self.ordinal * 12 // PER_YEAR[self.frequency] <= now


def ordinal_of(year: int, frequency: Frequency, number: int) -> int:
    """Periods of this frequency since the year 0."""
    return year * PER_YEAR[frequency] + number - 1


def parse_period(text: str) -> Period:
    """The inverse of `str(period)`; ValueError for anything else."""
    match = _STANDARD.fullmatch(text.strip().upper())
    if match is None:
        raise ValueError(f"'{text}' is not a period such as 1379, 1379Q1 or 1379M01")
    year, quarter, month = match.groups()
    frequency: Frequency = "quarterly" if quarter else "monthly" if month else "annual"
    return Period(int(year), frequency, int(quarter or month or 1))


def period_label(ordinal: int, frequency: Frequency) -> str:
    """A period as text: `1370`, `1370Q1` or `1370M01`."""
    return str(Period.from_ordinal(ordinal, frequency))


def parse_label(label: str) -> tuple[int, Frequency]:
    """The ordinal and frequency of a year or a quarter, as the config and a series' file write them."""
    with suppress(ValueError):
        period = parse_period(label)
        if period.frequency in SERIES_FREQUENCIES:
            return period.ordinal, period.frequency
    raise ValueError(f"'{label}' is not a period: write a Jalali year or quarter, as 1370 or 1370Q1")


def quarters_of(label: str) -> range:
    """The ordinals of a year's four quarters, or of the one quarter."""
    index, frequency = parse_label(label)
    return range(4 * index, 4 * index + 4) if frequency == "annual" else range(index, index + 1)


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
    """Periods as a list of ranges, such as `1360-1364, 1368`."""
    return ", ".join(span_label(run[0], run[-1], frequency) for run in runs(sorted(indices)))


YearBasis = Literal["iranian", "calendar"]

_BY_CODE: dict[YearBasis, str] = {
    # WDI's national accounts and budget; the World Economic Outlook's accounts, prices, trade and budget.
    "iranian": r"(NY|NE|NV|GC)\.[A-Z0-9.]+|NGDP\w*|PCPI(PCH)?|T[MX]G?_RPCH|GG[RX]\w*",
    # WDI's prices, exchange rates, population and labour force.
    "calendar": r"(FP|PA|PX|SP|SL)\.[A-Z0-9.]+",
}


def year_of_code(code: str) -> YearBasis | None:
    """The year that Iran's figures cover under a WDI or WEO code; None if it is not known."""
    return next((basis for basis, pattern in _BY_CODE.items() if re.fullmatch(pattern, code)), None)


def common_year(bases: Iterable[YearBasis | None]) -> YearBasis | None:
    """The year that a formula's figures cover: known only if all its terms agree."""
    found = set(bases)
    return found.pop() if len(found) == 1 else None
