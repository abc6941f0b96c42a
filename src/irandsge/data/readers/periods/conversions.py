"""Figures at other spans than a period's: daily and weekly ones, and totals that add up through the year."""

import calendar
import re
from collections.abc import Callable, Mapping
from itertools import pairwise
from math import fsum
from operator import itemgetter
from statistics import fmean
from typing import Literal

from irandsge.data.days import real_date
from irandsge.data.periods import Period
from irandsge.data.readers.files.text import fold, without_footnotes
from irandsge.data.readers.grid import Grid

Reduction = Literal["mean", "last", "sum"]
_REDUCE: dict[Reduction, Callable[[list[float]], float]] = {
    "mean": fmean,
    "sum": fsum,
    "last": itemgetter(-1),
}
# Weekly figures, and markets closed for a holiday, leave this many days of a whole month bare.
_SLACK = 7
_LATEST = 20


def by_month(
    days: Mapping[tuple[Period, int], float], how: Reduction
) -> tuple[dict[Period, float], list[Period]]:
    """Keyed by month and day. Also returns the first and last month, if left out as incomplete."""
    months: dict[Period, list[float]] = {}
    for (month, _), value in sorted(days.items()):
        months.setdefault(month, []).append(value)
    (first, first_day), (last, _) = min(days), max(days)
    # A sum is short by every day that is missing, so it gets only the slack of its own spacing.
    slack = min(_SLACK, round(30 / max(map(len, months.values())))) if how == "sum" else _SLACK
    partial = [first] * (first_day > slack and how != "last") + [last] * _goes_on(sorted(days))
    whole = {month: _REDUCE[how](values) for month, values in months.items() if month not in partial}
    return whole, sorted(set(partial))


def _goes_on(days: list[tuple[Period, int]]) -> bool:
    """Whether the last month has another figure to come, going by the latest ones' spacing and weekdays."""
    month, day = days[-1]
    dates = sorted({real_date(*each) for each in days[-_LATEST:]})
    step = min(((later - earlier).days for earlier, later in pairwise(dates)), default=1)
    weekdays = {each.weekday() for each in dates}
    # 29 Esfand is a public holiday.
    left = _length(month) - day - (month.calendar == "jalali" and month.number == 12 and step == 1)
    return left >= _SLACK or any((dates[-1].weekday() + k) % 7 in weekdays for k in range(step, left + 1))


def _length(month: Period) -> int:
    if month.calendar == "gregorian":
        return calendar.monthrange(month.year, month.number)[1]
    return 31 if month.number <= 6 else 30 if month.number < 12 else 29


_LENGTHS = ("3|سه|three", "6|شش|six", "9|نه|nine", "12|دوازده|twelve")
_FORMS = ("{}ماهه", "{}ماه", "{}ماهه اول", "{}ماهه نخست", "{}ماه اول", "{}m", "{}months", "first{}months")
_LAST_QUARTER = {
    fold(form.format(length)): quarter
    for quarter, lengths in enumerate(_LENGTHS, start=1)
    for length in lengths.split("|")
    for form in _FORMS
} | {fold(half): 2 for half in ("نیمه اول", "نیمه نخست", "نیم سال اول", "h1", "s1", "first half")}
_YEAR = re.compile(r"(?:سال ?)?(?<!\d)(\d{4})(?!\d)")


def name_last_quarters(grid: Grid) -> None:
    """Respell `شش ماهه 1398` as the quarter in which it ends, so that it is read as a period."""
    for row in grid.rows:
        for column, cell in enumerate(row):
            if isinstance(cell, str) and len(cell) < 40:
                text = without_footnotes(cell)
                if quarter := _LAST_QUARTER.get(fold(_YEAR.sub(" ", text, count=1))):
                    year = _YEAR.search(text)
                    row[column] = f"{year[1] if year else ''}Q{quarter}"


def differenced(totals: Mapping[Period, float]) -> tuple[dict[Period, float], list[Period]]:
    """Each period's own figure, and the periods that have none for want of the total before them.

    A year's figure stays, and also closes its fourth quarter.
    """
    closing = {
        Period(period.year, "quarterly", 4): value
        for period, value in totals.items()
        if period.frequency == "annual" and Period(period.year, "quarterly", 3) in totals
    }
    running = closing | dict(totals)
    own = {
        period: value - (running[period.shifted(-1)] if period.number > 1 else 0.0)
        for period, value in sorted(running.items())
        if period.number == 1 or period.shifted(-1) in running
    }
    return own, sorted(running.keys() - own.keys())
