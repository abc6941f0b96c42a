"""The trend that a filter took out of a series, carried forward so that a forecast has the series' units.

The model says nothing of it. It goes on at its average pace of the last five years, and the doubt about it is
the error that this rule made, at each distance, from every earlier point of the same trend.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from irandsge.study.outlook.observed import ObservedSeries

YEARS_OF_PACE = 5


@dataclass(frozen=True, eq=False)
class Trend:
    """`path` covers the sample and the forecast. The doubts are standard deviations, for the forecast."""

    path: np.ndarray
    level_doubt: np.ndarray
    growth_doubt: np.ndarray


def extended_trend(series: ObservedSeries, periods: Sequence[str], horizon: int) -> Trend | None:
    """From the figures dated in `periods` alone; None if there are too few."""
    known = {place: series.trend[each] for place, each in enumerate(periods) if each in series.trend}
    if len(known) < 3:
        return None
    year, times = series.per_year, np.arange(len(periods) + horizon)
    dates, values = np.array(list(known)) - series.trend_delay, np.array(list(known.values()))
    earlier = np.maximum(dates[1:] - YEARS_OF_PACE * year, dates[0])
    paces = (values[1:] - np.interp(earlier, dates, values)) / (dates[1:] - earlier)
    beyond = np.maximum(times - dates[-1], 0)

    def errors(distances: np.ndarray) -> np.ndarray:
        """[origin, distance]; NaN where the trend is not known that far."""
        reached = np.interp(dates[1:, None] + distances, dates, values, right=np.nan)
        return reached - values[1:, None] - paces[:, None] * distances

    def doubt(missed: np.ndarray) -> np.ndarray:
        counts = np.isfinite(missed).sum(axis=0)
        # Where the sample is too short to judge, the error is at least that of a shorter distance.
        return np.maximum.accumulate(np.sqrt(np.nansum(missed**2, axis=0) / np.maximum(counts, 1)))

    ahead = beyond[len(periods) :]
    return Trend(
        np.interp(times, dates, values) + paces[-1] * beyond,
        doubt(errors(ahead)),
        doubt(errors(ahead) - errors(np.maximum(ahead - year, 0))),
    )
