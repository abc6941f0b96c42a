"""Months to quarters, and quarters to years."""

from math import fsum

from irandsge.data.series import Point, Points, merge_sources
from irandsge.data.settings import Aggregation


def weights(measure: Aggregation, parts: int) -> list[float]:
    """Of each of a period's `parts` sub-periods in its value."""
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
