"""A solution in the frequency domain, and integration over frequencies."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import schur
from scipy.linalg.blas import ztrsm

from irandsge.solve.scaling import in_units
from irandsge.solve.shocks import shock_factor
from irandsge.solve.solution import Solution

# Frequencies in [0, pi], in radians a model period -> the filter's squared gain at each.
SquaredGain = Callable[[np.ndarray], np.ndarray]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_TOLERANCE = 1e-11
_MOST_HALVINGS = 24


def hp_squared_gain(smoothing: float) -> SquaredGain:
    """Of the cycle left by the two-sided Hodrick-Prescott filter."""

    def squared_gain(frequencies: np.ndarray) -> np.ndarray:
        penalty = 16 * smoothing * np.sin(frequencies / 2) ** 4
        return (penalty / (1 + penalty)) ** 2

    return squared_gain


class FrequencyResponse:
    """Of x_t = sum_l loadings[l] y_{t-l} to the orthogonal shocks; `loadings` is [lag, series, variable]."""

    def __init__(self, solution: Solution, loadings: np.ndarray) -> None:
        states = solution.states
        rules = solution.transition[:, states]
        impact = solution.impact @ shock_factor(solution.shock_covariance)
        units = solution.units[states]
        # In Schur coordinates each frequency costs one triangular solve.
        triangle, vectors = schur(in_units(rules[states], units), output="complex")
        self._negated = np.asfortranarray(-triangle)
        self._state_impact = np.asfortranarray(vectors.conj().T @ (impact[states] / units[:, None]))
        count = loadings.shape[2]
        self._through_states = loadings @ (rules[:count] * units) @ vectors
        self._direct = loadings @ impact[:count]
        # The variance of a series that is only rounding error.
        self.rounding = (np.abs(loadings).sum(axis=0) @ solution.rounding[:count]) ** 2

    def __call__(self, frequencies: np.ndarray) -> np.ndarray:
        """[frequency, series, shock], complex."""
        points = np.exp(1j * frequencies)
        states = np.zeros((len(points), *self._state_impact.shape), dtype=complex)
        if states.size:
            shifted, diagonal = self._negated.copy(order="F"), self._negated.diagonal()
            for i, point in enumerate(points):
                np.fill_diagonal(shifted, diagonal + point)
                states[i] = ztrsm(1.0, shifted, self._state_impact)
        delays = points[:, None] ** -np.arange(len(self._direct))
        if len(self._direct) == 1:
            return self._through_states[0] @ states + self._direct[0]
        return np.tensordot(delays, self._through_states, 1) @ states + np.tensordot(delays, self._direct, 1)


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
