"""Months to quarters, quarters to years, and percent changes to an index."""

import math
from math import fsum

from irandsge.data.periods import Frequency, period_label
from irandsge.data.series import Point, Points, merge_sources
from irandsge.data.settings import Aggregation, config_mistake


def weights(measure: Aggregation, parts: int) -> list[float]:
    """The weight of each of a period's `parts` sub-periods in its value."""
    if measure == "stock":
        return [0.0] * (parts - 1) + [1.0]
    return [1.0 if measure == "flow" else 1 / parts] * parts


def aggregate(points: Points, parts: int, measure: Aggregation | None) -> Points:
    """Leaves out a period that lacks a part it needs, and everything if `measure` is unknown.

    A year is made of its quarters as they were before any seasonal adjustment.
    """
    if measure is None:
        return {}
    whole: Points = {}
    for period in sorted({index // parts for index in points}):
        needed = {period * parts + k: weight for k, weight in enumerate(weights(measure, parts)) if weight}
        if needed.keys() <= points.keys():
            value = fsum(weight * points[index].raw for index, weight in needed.items())
            whole[period] = Point(value, merge_sources(*(points[index].sources for index in needed)))
    return whole


def chained(changes: Points, frequency: Frequency, name: str) -> Points:
    """100 in the period before the first change."""
    if not changes:
        return {}
    first = min(changes)
    index = {first - 1: Point(100.0, changes[first].sources)}
    for period in range(first, max(changes) + 1):
        if period not in changes or changes[period].value <= -100:
            cause = f"'chain' needs a percent change above -100 in {period_label(period, frequency)}"
            raise config_mistake(name, cause, "Correct the data, or give the series in levels.")
        change = changes[period]
        index[period] = Point(index[period - 1].value * (1 + change.value / 100), change.sources)
    return index


# It joins the sources of every figure that rests on such a month.
ESTIMATED = "one month estimated"


def missing_months(months: Points, in_logs: bool) -> Points:
    """A quarter's first or second month lies half-way between its neighbours.

    Its third goes on from the second at the pace of the twelve months before, so that no quarter knows
    anything of a later one. A month that lacks the figures for that stays missing.
    """
    found: Points = {}
    for quarter in sorted({month // 3 for month in months}):
        lacking = [month for month in range(3 * quarter, 3 * quarter + 3) if month not in months]
        if len(lacking) != 1:
            continue
        (month,) = lacking
        near, far = month - 1, month - 13 if month % 3 == 2 else month + 1
        if near in months and far in months:
            first, second, share = months[near].value, months[far].value, 1 / (far - near)
            geometric = in_logs and min(first, second) > 0
            value = first * math.pow(second / first, share) if geometric else first + share * (second - first)
            found[month] = Point(value, merge_sources(months[near].sources, (ESTIMATED,)))
    return found
