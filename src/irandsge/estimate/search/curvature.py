"""Minus the Hessian of a log density at its peak, repaired where it is not positive definite."""

import math
from dataclasses import dataclass

import numpy as np

from irandsge.estimate.sample.coordinates import Array
from irandsge.estimate.search.optimise import Gradient, LogDensity

# Steps are this fraction of a conditional standard deviation: above rounding, below non-quadratic terms.
STEP = 0.01
# A direction with a thousandth of the prior's curvature cannot be told from a flat one.
FLAT = 1e-3


@dataclass(frozen=True)
class Curvature:
    """`repaired` and `at_edge` index the parameters in a bad direction, and those next to a cliff."""

    precision: Array
    repaired: tuple[int, ...]
    at_edge: tuple[int, ...]

    @property
    def covariance(self) -> Array:
        scale = 1 / np.sqrt(np.diag(self.precision))
        inverse = np.linalg.inv(self.precision * np.outer(scale, scale)) * np.outer(scale, scale)
        return (inverse + inverse.T) / 2

    def log_mass(self, height: float) -> float:
        """Laplace's approximation: height + n/2 log(2 pi) - 1/2 log det(precision)."""
        size = len(self.precision)
        return float(height + (size * math.log(2 * math.pi) - np.linalg.slogdet(self.precision)[1]) / 2)


class _Cliff(Exception):
    def __init__(self, move: Array) -> None:
        self.move = move


def measure_curvature(
    density: LogDensity, peak: Array, scales: Array, gradient: Gradient | None = None
) -> Curvature:
    """Central differences at `peak`, or just inside it if it lies on an edge. `scales` are prior spreads."""
    size = len(peak)
    steps = _choose_steps(density, peak, scales)
    centre, at_edge = peak, np.zeros(size, dtype=bool)
    scaled = np.zeros((size, size))
    for _ in range(size + 10):
        try:
            exact = _gradient_differences(gradient, centre, steps) if gradient else None
            found = _second_differences(density, centre, steps) if exact is None else exact
            scaled = found * np.outer(scales, scales)
            break
        except _Cliff as cliff:
            at_edge |= cliff.move != 0
            if density(centre - 2 * cliff.move) > -math.inf:
                centre = centre - 2 * cliff.move
            else:
                steps = np.where(cliff.move != 0, steps / 4, steps)
    values, vectors = np.linalg.eigh(scaled)
    bad = values < FLAT
    involved = (vectors[:, bad] ** 2).sum(axis=1)
    if bad.any():
        scaled = (vectors * np.where(bad, np.maximum(np.abs(values), 1.0), values)) @ vectors.T
    return Curvature(
        precision=(scaled + scaled.T) / 2 / np.outer(scales, scales),
        repaired=tuple(np.flatnonzero(involved > 0.1 * involved.max()).tolist()),
        at_edge=tuple(np.flatnonzero(at_edge).tolist()),
    )


def _choose_steps(density: LogDensity, peak: Array, scales: Array) -> Array:
    height = density(peak)
    steps = STEP * scales
    for index, axis in enumerate(np.eye(len(peak))):
        for _ in range(4):
            move = steps[index] * axis
            bend = abs(density(peak + move) + density(peak - move) - 2 * height)
            if bend == math.inf:
                inward = move if density(peak + move) > -math.inf else -move
                bend = abs(density(peak + 2 * inward) - 2 * density(peak + inward) + height)
            if bend <= 4 * STEP**2:
                break
            steps[index] *= STEP / math.sqrt(bend) if math.isfinite(bend) else 0.1
    return steps


def _gradient_differences(gradient: Gradient, centre: Array, steps: Array) -> Array | None:
    """Minus the Hessian in 2n gradients, or None if one of them is missing."""
    rows = np.zeros((len(centre), len(centre)))
    for row, move in zip(rows, np.diag(steps), strict=True):
        for side in (1, -1):
            value, slopes = gradient(centre + side * move)
            if value == -math.inf:
                raise _Cliff(side * move)
            if not np.isfinite(slopes).all():
                return None
            row -= side * slopes
    rows /= 2 * steps[:, None]
    return (rows + rows.T) / 2


def _second_differences(density: LogDensity, centre: Array, steps: Array) -> Array:
    """Minus the Hessian in n(n+1) evaluations, from second differences along each axis and each pair."""
    height = density(centre)

    def bend(move: Array) -> float:
        total = 2 * height
        for side in (move, -move):
            value = density(centre + side)
            if value == -math.inf:
                raise _Cliff(side)
            total -= value
        return total

    moves = np.diag(steps)
    bends = np.diag([bend(move) for move in moves])
    for i in range(len(centre)):
        for j in range(i):
            bends[i, j] = bends[j, i] = (bend(moves[i] + moves[j]) - bends[i, i] - bends[j, j]) / 2
    return bends / np.outer(steps, steps)
