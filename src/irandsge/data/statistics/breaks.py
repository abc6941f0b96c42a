"""Jumps in a series that look like a change of unit or of base year rather than like the economy."""

import math
from itertools import pairwise
from statistics import median

from irandsge.base.notices import Notice, notice
from irandsge.data.periods import PER_YEAR, SERIES_FREQUENCIES, Frequency, period_label
from irandsge.data.series import Series
from irandsge.data.settings import config_mistake

# A jump is this many robust standard deviations from the usual growth, and at least this large in logs.
_DEVIATIONS, _SMALLEST_JUMP = 6.0, 0.15
_FEWEST_CHANGES = 8


def _log_changes(series: Series, frequency: Frequency) -> dict[int, float]:
    """From each observation to the next, across gaps too. Empty unless all are positive."""
    points = series.points(frequency)
    if any(point.raw <= 0 for point in points.values()):
        return {}
    return {now: math.log(points[now].raw / points[before].raw) for before, now in pairwise(sorted(points))}


def _is_unit_change(change: float) -> bool:
    # Half-way, in logs, between a hundredfold and a thousandfold.
    return abs(change) > math.log(300)


def _judged(series: Series, frequency: Frequency, index: int) -> bool:
    """Whether a jump counts here. A year's counts only where its quarters cannot show the same."""
    return frequency == "quarterly" or not {4 * index - 1, 4 * index} <= series.quarters.keys()


def unit_changes(series: Series) -> list[Notice]:
    """Notices of a changed unit, for levels only: a rate near zero can really change a thousandfold."""
    template = "{series} is multiplied by {factor} in {period}: has its unit changed by a thousand?"
    return [
        notice(
            "unit_change",
            template,
            series=series.name,
            period=period_label(index, frequency),
            factor=f"{math.exp(change):.4g}",
        )
        for frequency in SERIES_FREQUENCIES
        for index, change in _log_changes(series, frequency).items()
        if _is_unit_change(change) and _judged(series, frequency, index)
    ]


def refuse_unit_change(series: Series) -> None:
    """Refuse a change of unit in a logged observable. Across a gap, its usual growth is allowed for."""
    for frequency in SERIES_FREQUENCIES:
        order, changes = sorted(series.points(frequency)), _log_changes(series, frequency)
        spans = {now: now - before for before, now in pairwise(order)}
        usual = median([change / spans[index] for index, change in changes.items()] or [0])
        for index, change in changes.items():
            if _is_unit_change(change - usual * spans[index]) and _judged(series, frequency, index):
                factor, period = f"{math.exp(change):.4g}", period_label(index, frequency)
                raise config_mistake(
                    series.name,
                    f"it is multiplied by {factor} in {period}, which an estimation would take for a shock",
                    "If its unit changes there, give 'splice: level' and list its source twice: with 'end', "
                    "and with 'start' and 'scale'. If not, cut the jump off with 'start' or 'end'.",
                )


def jumps(series: Series) -> list[Notice]:
    """Changes far outside the series' usual ones, allowing for trend and season."""
    found = []
    template = (
        "{series} changes by {change}% in {period}, far more than usual: a new base year, or a real event?"
    )
    for frequency in SERIES_FREQUENCIES:
        per_year = PER_YEAR[frequency]
        points = series.points(frequency)
        changes = {
            index: each for index, each in _log_changes(series, frequency).items() if index - 1 in points
        }
        if len(changes) < _FEWEST_CHANGES * math.sqrt(per_year):
            continue
        usual = {
            season: median(each for index, each in changes.items() if index % per_year == season)
            for season in {index % per_year for index in changes}
        }
        surprises = {index: abs(each - usual[index % per_year]) for index, each in changes.items()}
        # 1.4826 turns a median absolute deviation into a normal standard deviation.
        limit = max(_DEVIATIONS * 1.4826 * median(surprises.values()), _SMALLEST_JUMP)
        for index, surprise in surprises.items():
            if surprise > limit and not _is_unit_change(changes[index]) and _judged(series, frequency, index):
                period, change = period_label(index, frequency), f"{100 * math.expm1(changes[index]):+.0f}"
                found.append(notice("jump", template, series=series.name, period=period, change=change))
    return found
