"""The quarter that a report takes for the present, and how far before it a period lies.

The clock is never read, so that the same results give the same pages on any day.
"""

from collections.abc import Iterable

from irandsge.data.periods import (
    GREGORIAN_YEARS,
    JALALI_YEARS,
    PER_YEAR,
    jalali_from_gregorian,
    parse_period,
)
from irandsge.views.catalogue import Facts

# The quarter of this release. No report is made before it, however old a study's data are.
RELEASED = "1405Q4"


def closing_quarter(label: str) -> int | None:
    """The ordinal of the Jalali quarter in which a period ends; None for one that is only counted."""
    try:
        period = parse_period(label)
    except ValueError:
        return None
    quarter = ((period.ordinal + 1) * 12 // PER_YEAR[period.frequency] - 1) // 3
    if period.year in GREGORIAN_YEARS:
        return jalali_from_gregorian(quarter, 4)
    return quarter if period.year in JALALI_YEARS else None


def present(series: Iterable[Facts]) -> int:
    """The ordinal of the last quarter of these series, or of the release if that is later.

    A series that may hold projections does not count.
    """
    ends = [
        span["end"]
        for facts in series
        if not any(each["code"] == "future_periods" for each in facts.get("notices", []))
        for span in facts.get("spans", [])
    ]
    return max(filter(None, map(closing_quarter, [RELEASED, *ends])))
