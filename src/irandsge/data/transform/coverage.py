"""Breaks in what a series covers: the figures before one are put on the level of those after it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from irandsge.base.notices import Notice, notice
from irandsge.data.days import month_of
from irandsge.data.periods import PER_YEAR, Frequency, Period, parse_period, period_label
from irandsge.data.series import Point, Points, Series, merge_sources
from irandsge.data.settings import Aggregation, Sample, SeriesEntry
from irandsge.data.transform.aggregate import aggregate, weights

# It joins the sources of every figure that has been rescaled.
_MARK = "adjusted for a break"
# Usual growth is the median of at most this many earlier years, and needs at least two.
_YEARS = 4
_FINEST_FIRST: tuple[Frequency, ...] = ("monthly", "quarterly", "annual")
_ADJUSTED = "{series}: the figures before {period} are multiplied by {factor}, for a change of coverage."
_ESTIMATED = " That is an estimate: the period's growth, beyond that of the same period in earlier years."
_UNKNOWN = (
    "{series}: the figures before the break in {period} are left out, since too few lie around it to "
    "estimate its size. To keep them, give its `size`."
)


def without_breaks(
    layers: Sequence[Series], joined: Series, entry: SeriesEntry
) -> tuple[list[Series], list[Notice]]:
    """The layers, rescaled before each break that falls within `joined`, their splice with its months."""
    layers, notices = list(layers), []
    for declared in sorted(entry.breaks, key=lambda each: _first_month(parse_period(each.period))):
        period = _located(parse_period(declared.period), joined, entry.measure)
        month = _first_month(period)
        shares = [
            _share_before(month, index, frequency, entry.measure)
            for frequency in _FINEST_FIRST
            for index in joined.points(frequency)
        ]
        if not shares or max(shares) == 0 or min(shares) == 1:
            continue
        size = _estimated_size(joined, month, entry.measure) if declared.size is None else declared.size
        if size is None:
            after = Sample(start=period_label(math.ceil(month / 3), "quarterly"))
            joined, *layers = (each.within(after) for each in (joined, *layers))
            notices.append(notice("break_unknown", _UNKNOWN, series=joined.name, period=period))
            continue
        joined, *layers = (
            rescaled(each, 1 + size / 100, month, entry.measure, _MARK) for each in (joined, *layers)
        )
        facts = {"series": joined.name, "period": period, "factor": f"{1 + size / 100:.4g}"}
        if declared.size is None:
            notices.append(notice("break_estimated", _ADJUSTED + _ESTIMATED, **facts))
        else:
            notices.append(notice("break_adjusted", _ADJUSTED, **facts))
    return layers, notices


def rescaled(series: Series, factor: float, month: int, measure: Aggregation | None, *mark: str) -> Series:
    """`series` with all that comes before `month` multiplied by `factor`, and `mark` among its sources.

    A quarter or year that the month cuts in two moves with its parts, or else as if they were equal.
    """

    def moved(point: Point, by: float) -> Point:
        return point.times(by)._replace(sources=merge_sources(point.sources, mark))

    days = {day: moved(x, factor) if month_of(day) < month else x for day, x in series.days.items()}
    done: list[Points] = []
    old: Points = {}
    new: Points = {}
    for frequency, parts in zip(_FINEST_FIRST, (3, 4, 1), strict=True):
        points = dict(series.points(frequency))
        for index, point in points.items():
            share = _share_before(month, index, frequency, measure)
            if 0 < share < 1 and index in old and old[index].value:
                points[index] = moved(point, new[index].value / old[index].value)
            elif share:
                points[index] = moved(point, factor / (share + (1 - share) * factor))
        done.append(points)
        old, new = (aggregate(each, parts, measure) for each in (series.points(frequency), points))
    return replace(series, days=days, months=done[0], quarters=done[1], years=done[2])


def _first_month(period: Period) -> int:
    return period.ordinal * 12 // PER_YEAR[period.frequency]


def _share_before(month: int, index: int, frequency: Frequency, measure: Aggregation | None) -> float:
    """The share of a period's figure that stands for the months before `month`."""
    length = 12 // PER_YEAR[frequency]
    earlier = min(max(month - index * length, 0), length)
    parts = weights(measure or "price", length)
    return sum(parts[:earlier]) / sum(parts)


def _located(period: Period, series: Series, measure: Aggregation | None) -> Period:
    """A stock may break anywhere within a quarter or year: the part of it with the largest jump."""
    for frequency in _FINEST_FIRST[: _FINEST_FIRST.index(period.frequency)] if measure == "stock" else ():
        points, count = series.points(frequency), PER_YEAR[frequency] // PER_YEAR[period.frequency]
        parts = range(period.ordinal * count, (period.ordinal + 1) * count)
        if all(index in points for index in (parts[0] - 1, *parts)):
            largest = max(parts, key=lambda index: abs(points[index].raw - points[index - 1].raw))
            return Period.from_ordinal(largest, frequency)
    return period


def _estimated_size(series: Series, month: int, measure: Aggregation | None) -> float | None:
    """In percent: growth across the break, less the median growth of the same season in earlier years.

    None if figures are lacking. No later year counts, so that a past forecast learns nothing from it.
    """
    for frequency in _FINEST_FIRST:
        per_year, points = PER_YEAR[frequency], series.points(frequency)
        around = month * per_year // 12
        share = _share_before(month, around, frequency, measure)
        last, first = around - 1, around + (share > 0)
        across, *usual = (
            math.log(points[first - lag].raw / points[last - lag].raw)
            if all(index - lag in points and points[index - lag].raw > 0 for index in (first, last))
            and (lag == 0 or first - lag <= last)
            else None
            for lag in range(0, (_YEARS + 1) * per_year, per_year)
        )
        known = [growth for growth in usual if growth is not None]
        if across is not None and len(known) >= 2:
            return 100 * math.expm1(across - median(known))
    return None
