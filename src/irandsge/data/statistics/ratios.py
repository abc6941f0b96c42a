"""Steady-state ratios and shock persistences from a series, at the model's frequency."""

import math
from statistics import fmean, geometric_mean
from typing import Literal

import numpy as np

from irandsge.data.detrend import detrend
from irandsge.data.periods import PER_YEAR, Frequency, period_label
from irandsge.data.series import Series
from irandsge.data.settings import Method, Sample
from irandsge.data.statistics.persistence import convert_persistence, least_squares_persistence
from irandsge.errors import UserError

Statistic = Literal["mean", "geometric_mean", "persistence"]
Kind = Literal["share", "stock", "gross_rate"]

_FEWEST_FOR_PERSISTENCE: dict[Frequency, int] = {"annual": 10, "quarterly": 20}


def estimate_ratio(
    series: Series,
    sample: Sample,
    statistic: Statistic,
    kind: Kind,
    model_frequency: Frequency,
    method: Method = "hp",
    smoothing: float = 1600.0,
) -> tuple[float, str] | None:
    """The value and its sources and years, or None if the sample holds too little data.

    Means use annual figures where there are any, since those have no season. `method` and `smoothing`
    detrend the logged series before a persistence is fitted.
    """
    series = series.within(sample)
    if statistic == "persistence":
        return _persistence(series, model_frequency, method, smoothing)
    if not series.available:
        return None
    frequency: Frequency = "annual" if series.years else "quarterly"
    if statistic == "geometric_mean" or kind == "gross_rate":
        _require_positive(series, frequency, "a geometric mean or a gross rate")
    values = [point.value for point in series.points(frequency).values()]
    mean = geometric_mean(values) if statistic == "geometric_mean" else fmean(values)
    return convert_ratio(mean, kind, frequency, model_frequency), series.describe(frequency)


def convert_ratio(value: float, kind: Kind, data_frequency: Frequency, model_frequency: Frequency) -> float:
    """A stock is four times as large against a quarter's flow as against a year's; gross rates compound."""
    periods = PER_YEAR[model_frequency] / PER_YEAR[data_frequency]
    if kind == "stock":
        return value * periods
    return math.pow(value, 1 / periods) if kind == "gross_rate" else value


def _persistence(
    series: Series, model_frequency: Frequency, method: Method, smoothing: float
) -> tuple[float, str] | None:
    other: Frequency = "annual" if model_frequency == "quarterly" else "quarterly"
    usable = [
        each for each in (model_frequency, other) if len(series.points(each)) >= _FEWEST_FOR_PERSISTENCE[each]
    ]
    if not usable:
        return None
    frequency = usable[0]
    _require_positive(series, frequency, "a persistence, which is fitted in logs,")
    levels = series.annual if frequency == "annual" else series.quarterly
    fitted = least_squares_persistence(detrend(np.log(levels.to_numpy()), method, frequency, smoothing))
    if not abs(fitted) < 1:
        raise UserError(
            f"series '{series.name}', detrended by '{method}', has no stationary persistence ({fitted:.3f})",
            remedy="Choose another data.filters.moments or data.sample.",
        )
    if frequency == model_frequency:
        return fitted, series.describe(frequency)
    converted = convert_persistence(fitted, frequency, model_frequency, method, smoothing)
    return converted, f"{series.describe(frequency)} ({frequency} AR(1): {fitted:.3f})"


def _require_positive(series: Series, frequency: Frequency, purpose: str) -> None:
    for index, point in sorted(series.points(frequency).items()):
        if point.value <= 0:
            raise UserError(
                f"series '{series.name}' is {point.value:g} in {period_label(index, frequency)}, "
                f"and {purpose} needs positive values",
                remedy="Correct the source, or move data.sample past that period.",
            )
