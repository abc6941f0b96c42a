"""Days, counted as `date.toordinal` counts them, and their place in the Jalali calendar."""

from datetime import date
from functools import cache
from typing import Literal

import jdatetime

from irandsge.data.periods import Period

# By a series' `measure`. Any other takes the mean.
DAYS_TO_MONTH: dict[str | None, Literal["sum", "last"]] = {"flow": "sum", "stock": "last"}


@cache
def jalali_day(ordinal: int) -> tuple[Period, int]:
    """The Jalali month of a day, and its number in that month."""
    day = jdatetime.date.fromgregorian(date=date.fromordinal(ordinal))
    return Period(day.year, "monthly", day.month), day.day


def month_of(ordinal: int) -> int:
    """The ordinal of the Jalali month that holds a day."""
    return jalali_day(ordinal)[0].ordinal


def real_date(month: Period, day: int) -> date:
    """The date of a day in a month of either calendar. In a common year, 30 Esfand is the 29th."""
    if month.calendar == "gregorian":
        return date(month.year, month.number, day)
    if (month.number, day) == (12, 30) and not jdatetime.date(month.year, 1, 1).isleap():
        day = 29
    found: date = jdatetime.date(month.year, month.number, day).togregorian()
    return found


def jalali_label(ordinal: int) -> str:
    """A day as Iranians write it: `1405/04/20`."""
    month, day = jalali_day(ordinal)
    return f"{month.year}/{month.number:02d}/{day:02d}"
