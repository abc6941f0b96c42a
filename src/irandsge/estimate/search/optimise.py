"""Maximises a log density, and measures its curvature, where it may drop to minus infinity.

It does so where the model has no stable solution. SciPy's quasi-Newton line searches give up at such a cliff,
which is where a mode often lies.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from irandsge.estimate.coordinates import Array

LogDensity = Callable[[Array], float]
# The density and its derivatives. Where those are NaN, differences stand in.
Gradient = Callable[[Array], tuple[float, Array]]

GRADIENT_STEP = 1e-6
LONGEST_STEP = 2.0
MOST_ITERATIONS = 300


@dataclass(frozen=True)
class Maximum:
    point: Array
    logp: float


def restricted(
    density: LogDensity, gradient: Gradient, point: Array, free: np.ndarray
) -> tuple[LogDensity, Gradient]:
    """`density` and `gradient` as functions of the entries `free`, with the others held as in `point`."""

    def whole(values: Array) -> Array:
        filled = point.copy()
        filled[free] = values
        return filled

    def free_gradient(values: Array) -> tuple[float, Array]:
        logp, slopes = gradient(whole(values))
        return logp, slopes[free]

    return lambda values: density(whole(values)), free_gradient


def climb(
    density: LogDensity,
    start: Array,
    rng: np.random.Generator,
    tolerance: float,
    covariance: Array | None = None,
    arrived: Callable[[Array, float], bool] = lambda point, logp: False,
    detours: int = 3,
    gradient: Gradient | None = None,
) -> Maximum:
    """BFGS from a point of finite density, with a detour along the edge whenever a cliff stops it.

    Ends when a step promises less than `tolerance`, or when `arrived` says the rest of the way is known.
    `covariance` is a first guess at the inverse of minus the Hessian.
    """
    best = Maximum(start, density(start))
    for attempt in range(detours + 1):
        guess = _axis_covariance(density, best) if covariance is None else covariance
        best, finished = _quasi_newton(density, gradient, best, guess, tolerance, arrived)
        if finished or attempt == detours:
            break
        before = best.logp
        best = _follow_edge(density, best, guess, rng)
        if best.logp - before < 10 * tolerance:
            break
        covariance = None
    return best


def _quasi_newton(
    density: LogDensity,
    exact: Gradient | None,
    at: Maximum,
    covariance: Array,
    tolerance: float,
    arrived: Callable[[Array, float], bool],
) -> tuple[Maximum, bool]:
    """The point reached, and whether it is a summit and not just a place where the line search stuck."""
    gradient = _gradient(density, exact, at)
    cramped = 0
    for _ in range(MOST_ITERATIONS):
        direction = covariance @ gradient
        if gradient @ direction < 2 * tolerance or arrived(at.point, at.logp):
            return at, True
        direction *= min(1.0, LONGEST_STEP / np.abs(direction).max())
        reached, met_cliff = _line_search(density, at, direction, float(gradient @ direction))
        cramped = cramped + 1 if met_cliff else 0
        if reached is None or cramped > 4:
            return reached or at, False
        new_gradient = _gradient(density, exact, reached)
        step, change = reached.point - at.point, gradient - new_gradient
        bend = step @ change
        if bend > 1e-10 * np.linalg.norm(step) * np.linalg.norm(change):
            moved = covariance @ change / bend
            update = np.outer(step, (1 + change @ moved) / (2 * bend) * step - moved)
            covariance = covariance + update + update.T
        at, gradient = reached, new_gradient
    return at, False


def _line_search(
    density: LogDensity, at: Maximum, direction: Array, slope: float
) -> tuple[Maximum | None, bool]:
    """A sufficiently higher point along `direction`, if any, and whether a cliff cut the step short."""
    length, met_cliff = 1.0, False
    for _ in range(20):
        logp = density(at.point + length * direction)
        if logp > at.logp + 1e-4 * length * slope:
            break
        met_cliff |= logp == -math.inf
        length *= 0.4
    else:
        return None, met_cliff
    # A gain close to the linear forecast means the step was timid.
    while length >= 1 and logp - at.logp > 0.7 * length * slope:
        if 2 * length * np.abs(direction).max() > LONGEST_STEP:
            break
        further = density(at.point + 2 * length * direction)
        if not further > logp:
            break
        length, logp = 2 * length, further
    return Maximum(at.point + length * direction, logp), met_cliff


def _gradient(density: LogDensity, exact: Gradient | None, at: Maximum) -> Array:
    """The exact one, or else one-sided differences, taken from whichever side has a solution."""
    if exact and np.isfinite(derivatives := exact(at.point)[1]).all():
        return derivatives
    gradient = np.zeros(len(at.point))
    for index, axis in enumerate(np.eye(len(at.point))):
        for step in (GRADIENT_STEP, -GRADIENT_STEP):
            logp = density(at.point + step * axis)
            if logp > -math.inf:
                gradient[index] = (logp - at.logp) / step
                break
    return gradient


def _axis_covariance(density: LogDensity, at: Maximum) -> Array:
    """Inverse curvature along each axis, at most the prior's unit variance."""
    step = 1e-3
    sides = [density(at.point + move) + density(at.point - move) for move in step * np.eye(len(at.point))]
    curvature = np.abs(np.array(sides) - 2 * at.logp) / step**2
    return np.diag(1 / np.where(np.isfinite(curvature), np.maximum(curvature, 1.0), 100.0))


def _follow_edge(density: LogDensity, at: Maximum, covariance: Array, rng: np.random.Generator) -> Maximum:
    """Random search that flattens its steps against the cliff: the (1+1) strategy of Arnold and Hansen."""
    size = len(at.point)
    root = np.linalg.cholesky(covariance)
    length, normal = 0.3 / math.sqrt(size), np.zeros(size)
    for _ in range(200 + 30 * size):
        move = root @ rng.standard_normal(size)
        logp = density(at.point + length * move)
        if logp == -math.inf:
            normal += (move - normal) / (size + 2)
            whitened = np.linalg.solve(root, normal)
            root = root - 0.4 / (size + 2) * np.outer(normal, whitened) / (whitened @ whitened)
        elif logp > at.logp:
            at = Maximum(at.point + length * move, logp)
            length *= math.exp(1 / math.sqrt(size + 1))
        else:
            length *= math.exp(-0.25 / math.sqrt(size + 1))
            if length < 1e-7:
                break
    return at


# Steps are this fraction of a conditional standard deviation: above rounding, below non-quadratic terms.
STEP = 0.01
# A direction with a thousandth of the prior's curvature cannot be told from a flat one.
FLAT = 1e-3


@dataclass(frozen=True)
class Curvature:
    """Minus the Hessian of a log density at its peak, repaired where it is not positive definite.

    `repaired` and `at_edge` index the parameters in a bad direction, and those next to a cliff.
    """

    precision: Array
    repaired: tuple[int, ...]
    at_edge: tuple[int, ...]

    @property
    def covariance(self) -> Array:
        scale = 1 / np.sqrt(np.diag(self.precision))
        inverse = np.linalg.inv(self.precision * np.outer(scale, scale)) * np.outer(scale, scale)
        return (inverse + inverse.T) / 2

    def log_mass(self, logp: float) -> float:
        """Laplace's approximation: logp + n/2 log(2 pi) - 1/2 log det(precision)."""
        size = len(self.precision)
        return float(logp + (size * math.log(2 * math.pi) - np.linalg.slogdet(self.precision)[1]) / 2)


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
            derivatives = _second_differences(density, centre, steps) if exact is None else exact
            scaled = derivatives * np.outer(scales, scales)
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
    """The step along each axis that is about `STEP` conditional standard deviations."""
    logp = density(peak)
    steps = STEP * scales
    for index, axis in enumerate(np.eye(len(peak))):
        for _ in range(4):
            move = steps[index] * axis
            bend = abs(density(peak + move) + density(peak - move) - 2 * logp)
            if bend == math.inf:
                inward = move if density(peak + move) > -math.inf else -move
                bend = abs(density(peak + 2 * inward) - 2 * density(peak + inward) + logp)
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
    logp = density(centre)

    def bend(move: Array) -> float:
        total = 2 * logp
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
