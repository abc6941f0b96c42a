"""An estimate, on request, of the one month that a quarter of a price or a rate lacks."""

import math

from irandsge.data.series import Point, Points, merge_sources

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
