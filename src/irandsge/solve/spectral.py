"""What the moments of filtered series rest on: a solution's stationary part, spectrum and moving average.

A series is held as its moving-average weights [period, innovation], the innovations being independent with
variance one. Filtering the weights filters the series, and covariances are sums of their products.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import schur
from scipy.linalg.blas import ztrsm

from irandsge.solve.responses import impulse_responses
from irandsge.solve.scaling import in_units
from irandsge.solve.shocks import shock_factor
from irandsge.solve.solution import Solution

UNIT_ROOT = 1 - 1e-6


@dataclass(frozen=True, eq=False)
class StationaryPart:
    """w_t = transition w_{t-1} + impact u_t and y_t = loading w_{t-1} + direct u_t, with u_t ~ (0, I).

    The second holds for the `stationary` variables. The states are x = basis w + trends v, where
    w = coordinates x and v has the unit roots.
    """

    transition: np.ndarray
    impact: np.ndarray
    loading: np.ndarray
    direct: np.ndarray
    stationary: np.ndarray
    basis: np.ndarray
    coordinates: np.ndarray
    trends: np.ndarray


def stationary_part(solution: Solution) -> StationaryPart:
    states = solution.states
    rules = solution.transition[:, states]
    direct = solution.impact @ shock_factor(solution.shock_covariance)
    units, scale = solution.units, solution.units[states]
    basis, coordinates = np.diag(scale), np.diag(1 / scale)
    trends = np.zeros((len(states), 0))
    stationary = np.ones(len(rules), dtype=bool)
    if solution.largest_stable_root > UNIT_ROOT:
        scaled = in_units(rules[states], scale)
        _, vectors, count = schur(scaled, sort=lambda real, imaginary: np.hypot(real, imaginary) > UNIT_ROOT)
        trends, basis = np.hsplit(scale[:, None] * vectors, [count])
        coordinates = vectors[:, count:].T / scale
        size = np.abs(rules * scale).max(axis=1)
        stationary = np.abs(rules @ trends).max(axis=1, initial=0) <= 1e-10 * size + 1e-13 * units
    loading = rules @ basis
    return StationaryPart(
        transition=coordinates @ loading[states],
        impact=coordinates @ direct[states],
        loading=loading,
        direct=direct,
        stationary=stationary,
        basis=basis,
        coordinates=coordinates,
        trends=trends,
    )


# Frequencies in [0, pi], in radians a model period -> the filter's squared gain at each.
SquaredGain = Callable[[np.ndarray], np.ndarray]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_TOLERANCE = 1e-11
_MOST_HALVINGS = 24


def hp_squared_gain(smoothing: float) -> SquaredGain:
    """The squared gain of the cycle left by the two-sided Hodrick-Prescott filter."""

    def squared_gain(frequencies: np.ndarray) -> np.ndarray:
        penalty = 16 * smoothing * np.sin(frequencies / 2) ** 4
        return (penalty / (1 + penalty)) ** 2

    return squared_gain


class FrequencyResponse:
    """The response of each variable to each orthogonal shock, by frequency."""

    def __init__(self, solution: Solution) -> None:
        states = solution.states
        rules = solution.transition[:, states]
        impact = solution.impact @ shock_factor(solution.shock_covariance)
        units = solution.units[states]
        # In Schur coordinates each frequency costs one triangular solve.
        triangle, vectors = schur(in_units(rules[states], units), output="complex")
        self._negated = np.asfortranarray(-triangle)
        self._state_impact = np.asfortranarray(vectors.conj().T @ (impact[states] / units[:, None]))
        count = len(solution.variables)
        self._through_states = (rules[:count] * units) @ vectors
        self._direct = impact[:count]
        # The variance of a series that is only rounding error.
        self.rounding = solution.rounding[:count] ** 2

    def __call__(self, frequencies: np.ndarray) -> np.ndarray:
        """[frequency, series, shock], complex."""
        points = np.exp(1j * frequencies)
        states = np.zeros((len(points), *self._state_impact.shape), dtype=complex)
        if states.size:
            shifted, diagonal = self._negated.copy(order="F"), self._negated.diagonal()
            for i, point in enumerate(points):
                np.fill_diagonal(shifted, diagonal + point)
                states[i] = ztrsm(1.0, shifted, self._state_impact)
        return self._through_states @ states + self._direct


def quadrature(
    response: FrequencyResponse, squared_gain: SquaredGain, longest_lag: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """(frequencies[panel, 16], weights[panel, 16], defined[series]) for the filtered spectrum.

    Weights include the gain, so a variance is sum(weights * |response|^2). Gauss-Legendre panels are halved
    until every variance settles. One that never does has a unit root which the filter leaves in.
    """

    def rule(panels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        half = (panels[:, 1:] - panels[:, :1]) / 2
        frequencies = panels[:, :1] + half * (1 + _NODES)
        gain = np.asarray(squared_gain(frequencies.ravel())).reshape(frequencies.shape)
        return frequencies, half * _WEIGHTS * gain / np.pi

    def variances(panels: np.ndarray) -> np.ndarray:
        return np.array(
            [w @ (np.abs(response(f)) ** 2).sum(axis=2) for f, w in zip(*rule(panels), strict=True)]
        )

    edges = np.linspace(0, np.pi, max(4, longest_lag // 2) + 1)
    panels = np.column_stack([edges[:-1], edges[1:]])
    coarse = variances(panels)
    settled, total = [], np.zeros(coarse.shape[1])
    for _ in range(_MOST_HALVINGS):
        middles = panels.mean(axis=1)
        halves = np.column_stack([panels[:, 0], middles, middles, panels[:, 1]]).reshape(-1, 2)
        fine = variances(halves)
        size = total + fine.sum(axis=0)
        # The floor keeps a series that is only rounding error from being refined for ever.
        unsettled = np.abs(fine[::2] + fine[1::2] - coarse) > _TOLERANCE * size + response.rounding
        again = unsettled.any(axis=1)
        settled.append(panels[~again])
        total += coarse[~again].sum(axis=0)
        error = np.abs(fine[::2] + fine[1::2] - coarse)[again].sum(axis=0)
        panels, coarse = halves[np.repeat(again, 2)], fine[np.repeat(again, 2)]
        if not 0 < len(panels) < 500:
            break
    return *rule(np.vstack([*settled, panels])), error <= 1e-8 * size + 1e4 * response.rounding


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
