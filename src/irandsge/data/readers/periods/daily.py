"""Daily and weekly figures, made into months."""

import calendar
from collections.abc import Callable, Mapping
from math import fsum
from operator import itemgetter
from statistics import fmean
from typing import Literal

from irandsge.data.periods import Period

Reduction = Literal["mean", "last", "sum"]
_REDUCE: dict[Reduction, Callable[[list[float]], float]] = {
    "mean": fmean,
    "sum": fsum,
    "last": itemgetter(-1),
}
# Weekly figures, and markets closed for a holiday, leave this many days of a whole month bare.
_SLACK = 7


def by_month(
    days: Mapping[tuple[Period, int], float], how: Reduction
) -> tuple[dict[Period, float], list[Period]]:
    """Keyed by month and day. Also returns the first and last month, if left out as incomplete."""
    months: dict[Period, list[float]] = {}
    for (month, _), value in sorted(days.items()):
        months.setdefault(month, []).append(value)
    (first, first_day), (last, last_day) = min(days), max(days)
    # A sum is short by every day that is missing, so it gets only the slack of its own spacing.
    slack = min(_SLACK, round(30 / max(map(len, months.values())))) if how == "sum" else _SLACK
    partial = [first] * (first_day > slack and how != "last") + [last] * (_length(last) - last_day >= slack)
    whole = {month: _REDUCE[how](values) for month, values in months.items() if month not in partial}
    return whole, sorted(set(partial))


def _length(month: Period) -> int:
    if month.calendar == "gregorian":
        return calendar.monthrange(month.year, month.number)[1]
    return 31 if month.number <= 6 else 30 if month.number < 12 else 29
