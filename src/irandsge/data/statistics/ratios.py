"""Steady-state ratios and shock persistences from a series, at the model's frequency."""

import math
from statistics import fmean, geometric_mean
from typing import Literal

import numpy as np

from irandsge.data.detrend import Array, detrend, squared_gain
from irandsge.data.periods import PER_YEAR, Frequency, period_label
from irandsge.data.series import Series
from irandsge.data.settings import Method, Sample
from irandsge.errors import UserError

_OMEGA = (np.arange(4096) + 0.5) * np.pi / 4096
_BISECTIONS = 45


def least_squares_persistence(cycle: Array) -> float:
    """The slope of x_t on x_{t-1}, without a constant, over the pairs that are both observed."""
    pairs = np.isfinite(cycle[1:]) & np.isfinite(cycle[:-1])
    now, before = cycle[1:][pairs], cycle[:-1][pairs]
    # A cycle of rounding errors, as from a constant series, has no persistence to fit.
    return float(now @ before / (before @ before)) if before @ before > 1e-20 else math.nan


def convert_persistence(
    fitted: float, data_frequency: Frequency, model_frequency: Frequency, method: Method, smoothing: float
) -> float:
    """What the same detrending and regression would give on data of the model's frequency.

    Averaging quarters raises persistence well above rho^4, and filtering lowers it. So this finds the
    quarterly process that yields `fitted` after both, and returns that process's figure at the other
    frequency. A value beyond what any of the processes yields is treated as the nearest that one does.
    """
    if data_frequency == model_frequency:
        return fitted
    low, high = 0.0, 1.0 if method in ("linear", "demean") else 1.99
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if _autocorrelation(middle, data_frequency, method, smoothing) < fitted:
            low = middle
        else:
            high = middle
    return _autocorrelation(low, model_frequency, method, smoothing)


def _autocorrelation(memory: float, frequency: Frequency, method: Method, smoothing: float) -> float:
    """The autocorrelation at lag one, of a detrended quarterly process or of its detrended annual means.

    Up to 1, `memory` is the root of an AR(1). Beyond, the process has a unit root and its growth is an
    AR(1) with root `memory - 1`.
    """
    if method in ("linear", "demean"):
        rho = memory
        annual = rho * (1 + rho + rho**2 + rho**3) ** 2 / (4 + 6 * rho + 4 * rho**2 + 2 * rho**3)
        return rho if frequency == "quarterly" else annual
    density = np.ones_like(_OMEGA)
    for root in (min(memory, 1.0), max(memory - 1, 0.0)):
        density /= 1 + root**2 - 2 * root * np.cos(_OMEGA)
    omega = _OMEGA
    if frequency == "annual":
        density *= (np.sin(2 * _OMEGA) / np.sin(_OMEGA / 2)) ** 2
        omega = 4 * _OMEGA
    density *= squared_gain(method, frequency, smoothing)(omega)
    return float(density @ np.cos(omega) / density.sum())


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
    """A ratio at the model's frequency: a stock's is four times as large by quarter, and rates compound."""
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
