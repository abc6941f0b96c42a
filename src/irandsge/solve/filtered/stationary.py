"""The part of a solution that has moments: everything but its unit roots."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import schur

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
