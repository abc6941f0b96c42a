"""Least-squares persistence, and what it becomes at another frequency."""

import math

import numpy as np

from irandsge.data.detrend import Array, squared_gain
from irandsge.data.periods import Frequency
from irandsge.data.settings import Method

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
    """At lag one, of a detrended quarterly process or of its detrended annual means.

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
