"""A model's moments after the aggregation and detrending that the data went through.

A series is held as its moving-average weights [period, innovation], the innovations being independent with
variance one. Filtering the weights filters the series, and covariances are sums of their products.
"""

from collections.abc import Sequence

import numpy as np

from irandsge.solve.responses import impulse_responses
from irandsge.solve.solution import Solution

_SHORTEST, _LONGEST = 1024, 32768


def moving_average(solution: Solution, rows: Sequence[int]) -> np.ndarray:
    """[variable, period, innovation], long enough for the slowest stationary root to die out."""
    roots = solution.root_sizes
    slowest = max(0.5, *roots[roots < 1 - 1e-6], 0.0)
    length = int(np.clip(2 ** np.ceil(np.log2(np.log(1e-9) / np.log(slowest))), _SHORTEST, _LONGEST))
    return impulse_responses(solution, length)[:, list(rows)].transpose(1, 2, 0)


def every_fourth_quarter(weights: np.ndarray) -> np.ndarray:
    """The series as seen once a year: each quarter's innovations become separate annual ones."""
    return weights.reshape(len(weights) // 4, -1)


def filtered(
    weights: np.ndarray, method: str, smoothing: float | None = None, per_year: int = 4
) -> np.ndarray:
    """The limit, in a long sample, of detrending by `method`. NaN where the result has no variance."""
    if method in ("hp", "one_sided_hp"):
        assert smoothing is not None
        return _hodrick_prescott(weights, smoothing, two_sided=method == "hp")
    if method == "growth":
        weights = np.diff(weights, axis=0, prepend=0.0)
    elif method == "hamilton":
        weights = _hamilton(weights, horizon=2 * per_year, lags=per_year)
    if np.abs(weights[-4:]).max() > 1e-4 * np.abs(weights).max():
        weights = np.full_like(weights, np.nan)
    return np.vstack([weights, np.zeros_like(weights)])


def covariance(first: np.ndarray, second: np.ndarray, lag: int = 0) -> float:
    """cov(first_t, second_{t-lag}) of two results of `filtered`, whose periods lie on a circle."""
    return float(np.sum(first * np.roll(second, lag, axis=0)))


def _hodrick_prescott(weights: np.ndarray, smoothing: float, two_sided: bool) -> np.ndarray:
    """The one-sided filter is H = k (1-L)^2 / ((1-rL)(1-r*L)), k = |r|^2; the two-sided is |H|^2 / k.

    One factor (1-L) is applied in time, so that a unit root leaves weights that die out.
    """
    length = 2 * len(weights)
    lag = np.exp(-2j * np.pi * np.arange(length // 2 + 1) / length)
    root = min(np.roots([1, -2 - 1j / np.sqrt(smoothing), 1]), key=abs)
    transfer = abs(root) ** 2 * (1 - lag) / ((1 - root * lag) * (1 - root.conjugate() * lag))
    if two_sided:
        transfer = transfer * np.conj(transfer * (1 - lag)) / abs(root) ** 2
    changes = np.fft.rfft(np.diff(weights, axis=0, prepend=0.0), length, axis=0)
    return np.fft.irfft(changes * transfer[:, None], length, axis=0)


def _hamilton(weights: np.ndarray, horizon: int, lags: int) -> np.ndarray:
    """The residual of the population regression on `lags` values from `horizon` periods before."""
    padded = np.vstack([np.zeros((horizon + lags, weights.shape[1])), weights])
    earlier = np.stack([padded[lags - back :][: len(weights)].ravel() for back in range(lags)], axis=1)
    slopes = np.linalg.lstsq(earlier, weights.ravel(), rcond=None)[0]
    return weights - (earlier @ slopes).reshape(weights.shape)
