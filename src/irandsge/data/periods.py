"""Years, quarters and months, in whichever calendar their year belongs to."""

import re
from dataclasses import dataclass
from typing import Literal

Calendar = Literal["jalali", "gregorian"]
Frequency = Literal["annual", "quarterly", "monthly"]

PERIODS_PER_YEAR: dict[Frequency, int] = {"annual": 1, "quarterly": 4, "monthly": 12}

# No economic series is old or new enough for the two ranges to meet, so a year names its calendar.
JALALI_YEARS = range(1250, 1500)
GREGORIAN_YEARS = range(1800, 2151)

_STANDARD = re.compile(r"([0-9]{4})(?:Q([1-4])|M(0[1-9]|1[0-2]))?")


@dataclass(frozen=True, order=True, slots=True)
class Period:
    """Written `1379`, `1379Q1` or `1379M01`. `number` is the quarter or month, and 1 for a year."""

    year: int
    frequency: Frequency = "annual"
    number: int = 1

    def __post_init__(self) -> None:
        if not 1 <= self.number <= PERIODS_PER_YEAR[self.frequency]:
            raise ValueError(f"a year has no {self.frequency} period {self.number}")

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
        """Periods of this frequency since the year 0: neighbours differ by one."""
        return self.year * PERIODS_PER_YEAR[self.frequency] + self.number - 1

    def shifted(self, periods: int) -> "Period":
        year, index = divmod(self.ordinal + periods, PERIODS_PER_YEAR[self.frequency])
        return Period(year, self.frequency, index + 1)


def parse_period(text: str) -> Period:
    """The inverse of `str(period)`; ValueError for anything else."""
    match = _STANDARD.fullmatch(text.strip().upper())
    if match is None:
        raise ValueError(f"'{text}' is not a period such as 1379, 1379Q1 or 1379M01")
    year, quarter, month = match.groups()
    if quarter:
        return Period(int(year), "quarterly", int(quarter))
    if month:
        return Period(int(year), "monthly", int(month))
    return Period(int(year))
