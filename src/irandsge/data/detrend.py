"""Cycles around a trend, and the same filters in the frequency domain for the model's side."""

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

import numpy as np
from numpy.typing import NDArray

from irandsge.data.periods import PER_YEAR, Frequency
from irandsge.data.settings import Method
from irandsge.errors import UserError

if TYPE_CHECKING:
    import pandas as pd

Array = NDArray[np.float64]
Values = TypeVar("Values", Array, "pd.Series")


def smoothing_at(frequency: Frequency, quarterly_smoothing: float) -> float:
    """Ravn and Uhlig's (2002) fourth-power rule: 1600 on quarters is 6.25 on years."""
    return quarterly_smoothing * (PER_YEAR[frequency] / 4) ** 4


def fewest_observations(method: Method, frequency: Frequency) -> int:
    """Below this the method fits the data exactly, or not at all."""
    if method == "hamilton":
        horizon, lags = _hamilton_orders(frequency)
        return horizon + 2 * lags + 2
    return 2 if method == "demean" else 3 if method == "growth" else 4


def detrend(values: Values, method: Method, frequency: Frequency, smoothing: float = 1600.0) -> Values:
    """The cycle of `values`, which are already in logs where that is wanted.

    `values` is an array of consecutive periods with NaN in the gaps, or a pandas series indexed by period
    (see `periods`), whose index may skip periods. The result has the same shape, with NaN wherever there is
    no value or the method gives none. `smoothing` is always the quarterly figure.
    """
    if isinstance(values, np.ndarray):
        return _cycle(values.astype(float), method, frequency, smoothing)
    positions = np.asarray(values.index, dtype=int)
    positions = positions - positions.min(initial=np.iinfo(int).max)
    spaced = np.full(positions.max(initial=-1) + 1, np.nan)
    spaced[positions] = values.to_numpy(dtype=float)
    cycle = _cycle(spaced, method, frequency, smoothing)[positions]
    return type(values)(cycle, index=values.index, name=values.name)


def _cycle(values: Array, method: Method, frequency: Frequency, smoothing: float) -> Array:
    if np.isinf(values).any():
        raise UserError("a series with an infinite value cannot be detrended", remedy="Is a zero logged?")
    count, needed = int(np.isfinite(values).sum()), fewest_observations(method, frequency)
    if count < needed:
        raise UserError(
            f"detrending by '{method}' needs {needed} {frequency} observations, and there are {count}",
            remedy="Widen data.sample, or supply a longer series.",
        )
    match method:
        case "hp":
            return _hp(values, smoothing_at(frequency, smoothing))
        case "one_sided_hp":
            return _one_sided_hp(values, smoothing_at(frequency, smoothing))
        case "linear":
            return _residuals(values, np.arange(len(values), dtype=float)[:, None])
        case "hamilton":
            horizon, lags = _hamilton_orders(frequency)
            return _residuals(values, np.column_stack([_lag(values, horizon + k) for k in range(lags)]))
        case "growth":
            return _residuals(values - _lag(values, 1), np.empty((len(values), 0)))
        case "demean":
            return values - np.nanmean(values)
    raise ValueError(f"unknown method {method}")


def _lag(values: Array, periods: int) -> Array:
    return np.concatenate([np.full(periods, np.nan), values])[: len(values)]


def _hamilton_orders(frequency: Frequency) -> tuple[int, int]:
    """Hamilton (2018): forecast two years ahead from the last year's observations."""
    return 2 * PER_YEAR[frequency], PER_YEAR[frequency]


def _residuals(values: Array, regressors: Array) -> Array:
    """The residuals of least squares on a constant and `regressors` [period, k], over the complete rows."""
    design = np.column_stack([np.ones(len(values)), regressors])
    complete = np.isfinite(values) & np.isfinite(design).all(axis=1)
    if complete.sum() <= design.shape[1]:
        raise UserError(
            "the series has too few consecutive observations to be detrended",
            remedy="Fill its gaps from another source, or detrend by hp or linear.",
        )
    return values - design @ np.linalg.lstsq(design[complete], values[complete])[0]


def _hp(values: Array, smoothing: float) -> Array:
    """Minimises sum (y - trend)^2 over observed periods + smoothing * sum (second difference of trend)^2."""
    observed = np.isfinite(values)
    # A straight line passes through the filter whole, and removing it first keeps rounding error small.
    centred = _residuals(values, np.arange(len(values), dtype=float)[:, None])
    second_difference = np.diff(np.eye(len(values)), 2, axis=0)
    system = np.diag(observed.astype(float)) + smoothing * second_difference.T @ second_difference
    # Stored chains rest on the last digit of these cycles, which another solver would change.
    return centred - np.linalg.solve(system, np.where(observed, centred, 0.0))


def _one_sided_hp(values: Array, smoothing: float) -> Array:
    """The last point of the HP cycle of the data up to each period (Stock and Watson 1999).

    The trend passes through the first two observations, so their cycle is unknown rather than zero.
    """
    cycle = np.full(len(values), np.nan)
    observed = np.flatnonzero(np.isfinite(values))
    for last in observed[2:]:
        cycle[last] = _hp(values[observed[0] : last + 1], smoothing)[-1]
    return cycle


def squared_gain(method: Method, frequency: Frequency, smoothing: float = 1600.0) -> Callable[[Array], Array]:
    """|H(omega)|^2 of the cycle filter in a long sample; omega is in radians a period of the data.

    Hamilton's regression has no fixed gain, because its coefficients depend on the series. It is given that
    of a two-year difference, which is what the regression converges to for a random walk.
    """
    weight = smoothing_at(frequency, smoothing)

    def hp_gain(omega: Array) -> Array:
        penalty = weight * (2 - 2 * np.cos(omega)) ** 2
        return penalty / (1 + penalty)

    match method:
        case "hp":
            return lambda omega: hp_gain(omega) ** 2
        case "one_sided_hp":
            # The cycle is theta_2 (1 - L)^2 / theta(L), where theta(L) theta(1/L) / theta_2 is
            # 1 / weight + (1 - L)^2 (1 - 1/L)^2, and theta_2 is the product of its stable roots.
            roots = np.roots([1, -4, 6 + 1 / weight, -4, 1])
            theta_2 = float(np.prod(roots[np.abs(roots) < 1]).real)
            return lambda omega: theta_2 * hp_gain(omega)
        case "growth":
            return lambda omega: 2 - 2 * np.cos(omega)
        case "hamilton":
            return lambda omega: 2 - 2 * np.cos(_hamilton_orders(frequency)[0] * omega)
    return lambda omega: np.ones_like(omega, dtype=float)
