"""Climbing a log density that drops to minus infinity where the model has no stable solution.

SciPy's quasi-Newton line searches give up at such a cliff, which is where a mode often lies.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from irandsge.estimate.sample.coordinates import Array

LogDensity = Callable[[Array], float]
# The density and its derivatives. Where those are NaN, differences stand in.
Gradient = Callable[[Array], tuple[float, Array]]

GRADIENT_STEP = 1e-6
LONGEST_STEP = 2.0
MOST_ITERATIONS = 300


@dataclass(frozen=True)
class Maximum:
    point: Array
    height: float


def climb(
    density: LogDensity,
    start: Array,
    rng: np.random.Generator,
    tolerance: float,
    covariance: Array | None = None,
    arrived: Callable[[Array, float], bool] = lambda point, height: False,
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
        before = best.height
        best = _follow_edge(density, best, guess, rng)
        if best.height - before < 10 * tolerance:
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
        if gradient @ direction < 2 * tolerance or arrived(at.point, at.height):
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
        height = density(at.point + length * direction)
        if height > at.height + 1e-4 * length * slope:
            break
        met_cliff |= height == -math.inf
        length *= 0.4
    else:
        return None, met_cliff
    # A gain close to the linear forecast means the step was timid.
    while length >= 1 and height - at.height > 0.7 * length * slope:
        if 2 * length * np.abs(direction).max() > LONGEST_STEP:
            break
        further = density(at.point + 2 * length * direction)
        if not further > height:
            break
        length, height = 2 * length, further
    return Maximum(at.point + length * direction, height), met_cliff


def _gradient(density: LogDensity, exact: Gradient | None, at: Maximum) -> Array:
    """The exact one, or else one-sided differences, taken from whichever side has a solution."""
    if exact and np.isfinite(found := exact(at.point)[1]).all():
        return found
    gradient = np.zeros(len(at.point))
    for index, axis in enumerate(np.eye(len(at.point))):
        for step in (GRADIENT_STEP, -GRADIENT_STEP):
            height = density(at.point + step * axis)
            if height > -math.inf:
                gradient[index] = (height - at.height) / step
                break
    return gradient


def _axis_covariance(density: LogDensity, at: Maximum) -> Array:
    """Inverse curvature along each axis, at most the prior's unit variance."""
    step = 1e-3
    sides = [density(at.point + move) + density(at.point - move) for move in step * np.eye(len(at.point))]
    curvature = np.abs(np.array(sides) - 2 * at.height) / step**2
    return np.diag(1 / np.where(np.isfinite(curvature), np.maximum(curvature, 1.0), 100.0))


def _follow_edge(density: LogDensity, at: Maximum, covariance: Array, rng: np.random.Generator) -> Maximum:
    """Random search that flattens its steps against the cliff: the (1+1) strategy of Arnold and Hansen."""
    size = len(at.point)
    root = np.linalg.cholesky(covariance)
    length, normal = 0.3 / math.sqrt(size), np.zeros(size)
    for _ in range(200 + 30 * size):
        move = root @ rng.standard_normal(size)
        height = density(at.point + length * move)
        if height == -math.inf:
            normal += (move - normal) / (size + 2)
            whitened = np.linalg.solve(root, normal)
            root = root - 0.4 / (size + 2) * np.outer(normal, whitened) / (whitened @ whitened)
        elif height > at.height:
            at = Maximum(at.point + length * move, height)
            length *= math.exp(1 / math.sqrt(size + 1))
        else:
            length *= math.exp(-0.25 / math.sqrt(size + 1))
            if length < 1e-7:
                break
    return at
