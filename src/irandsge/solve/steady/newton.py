"""Roots of a square nonlinear system, found from a poor guess."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from irandsge.solve.linear_algebra import reciprocal_condition
from irandsge.solve.scaling import ROUNDING, Scaling, known_sizes

# Residuals are judged against the size of their equation's terms, so units do not matter.
SOLVED = 1e-11
_ROUNDING = 4e-16


class Equations(Protocol):
    def __call__(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Residuals, the Jacobian, and the size of each equation's terms."""

    def scaling(self, x: np.ndarray) -> Scaling: ...


def relative_residuals(residuals: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Infinite where a residual is not a number."""
    with np.errstate(all="ignore"):
        ratios = np.where(residuals == 0, 0.0, np.abs(residuals) / sizes)
    return np.where(np.isnan(ratios), np.inf, ratios)


def misfits(equations: Equations, x: np.ndarray) -> np.ndarray:
    """Each residual, as a share of its equation's terms. Pass `x` through `with_exact_zeros` first."""
    residuals, jacobian, sizes = equations(x)
    if not x.all() and relative_residuals(residuals, sizes).max() > ROUNDING:
        sizes = sizes + _borrowed(jacobian, equations.scaling(x).units, x == 0)
    return relative_residuals(residuals, sizes)


def _borrowed(jacobian: np.ndarray, units: np.ndarray, zeros: np.ndarray) -> np.ndarray:
    """What unknowns at zero add to each equation's size: having none of their own, they use their units."""
    with np.errstate(over="ignore"):
        return known_sizes(known_sizes(jacobian) @ (1e-2 * units * zeros))


def with_exact_zeros(equations: Equations, x: np.ndarray) -> np.ndarray:
    """`x` with 0 for each value that is only rounding error, unless an equation then holds less well."""
    residuals, jacobian, sizes = equations(x)
    errors, effects = relative_residuals(residuals, sizes), known_sizes(jacobian) * known_sizes(x)
    # Such a value is lost among the terms of some equation, or else spoils one.
    if errors.max() <= ROUNDING and not ((effects > 0) & (effects < ROUNDING * sizes[:, None])).any():
        return x
    zeros, allowed = (
        (x != 0) & (np.abs(x) < ROUNDING * equations.scaling(x).units),
        np.maximum(errors, ROUNDING),
    )
    while True:
        residuals, slopes, sizes = equations(np.where(zeros, 0, x))
        is_broken = (np.isfinite(jacobian) & ~np.isfinite(slopes)).any(axis=1)
        worse = is_broken | (relative_residuals(residuals, sizes) > allowed)
        if not worse.any():
            return np.where(zeros, 0, x)
        if not (needed := zeros & jacobian[worse].any(axis=0)).any():
            return x
        zeros &= ~needed


def candidates(equations: Equations, start: np.ndarray, thorough: bool) -> Iterator[np.ndarray]:
    """Where each method ends, cheapest first. The caller stops at the first that solves the system."""
    residuals, jacobian, _ = equations(start)
    if not _finite(residuals):
        return
    yield newton(equations, start)
    if not _finite(jacobian):
        return
    if (start > 0).any():
        yield newton(equations, newton(equations, start, in_logs=start > 0))
    if thorough:
        yield newton(equations, _trust_region(equations, start))


def newton(equations: Equations, x: np.ndarray, in_logs: np.ndarray | None = None) -> np.ndarray:
    """Damped Newton steps, down to rounding error. Variables `in_logs` move by factors, so stay positive."""
    residuals, jacobian, sizes = equations(x)
    crawling = 0
    with np.errstate(all="ignore"):
        for _ in range(100):
            if not _finite(residuals, jacobian) or relative_residuals(residuals, sizes).max() <= _ROUNDING:
                break
            scaling = equations.scaling(x) if len(x) > 1 else None
            if scaling:
                sizes = sizes + _borrowed(jacobian, scaling.units, np.abs(x) < ROUNDING * scaling.units)
            error = relative_residuals(residuals, sizes).max()
            if error <= _ROUNDING or crawling > 10:
                break
            step = _newton_step(residuals, jacobian, scaling)
            # What a step leaves of a value that it cancels is rounding error.
            step = np.where(np.abs(x + step) < ROUNDING * np.abs(x), -x, step)
            weights = 1 / np.where(sizes > 0, sizes, 1)
            distance = np.linalg.norm(weights * residuals)
            for length in 0.5 ** np.arange(1 if error <= SOLVED else 30):
                trial = x + length * step
                if in_logs is not None:
                    trial = np.where(in_logs, x * np.exp(np.clip(length * step / x, -2, 2)), trial)
                outcome = equations(trial)
                if np.linalg.norm(weights * outcome[0]) < (1 - 1e-4 * length) * distance:
                    x, (residuals, jacobian, sizes) = trial, outcome
                    crawling += int(length < 0.01)
                    break
            else:
                break
    return x


def extreme(equations: Equations, x: np.ndarray, guess: np.ndarray) -> np.ndarray:
    """Which unknowns blew up, or shrank to a zero at which the equations break down.

    An economy with no capital solves its equations in the limit, but is not the steady state anyone means.
    """
    collapsed = (np.abs(x) < 1e-9 * np.abs(guess)) & (x != 0)
    if collapsed.any() and _finite(*equations(np.where(collapsed, 0, x))[:2]):
        collapsed[:] = False
    return collapsed | ((np.abs(x) > 1e12 * np.abs(guess)) & (guess != 0))


def _finite(*arrays: np.ndarray) -> bool:
    return all(np.isfinite(each).all() for each in arrays)


def _newton_step(residuals: np.ndarray, jacobian: np.ndarray, scaling: Scaling | None) -> np.ndarray:
    if scaling is None:
        return -residuals / jacobian[0] if jacobian[0, 0] else np.zeros(1)
    rows, columns = scaling.weights, scaling.units
    scaled = jacobian * rows[:, None] * columns
    if not _finite(scaled, rows * residuals):
        return np.zeros_like(residuals)
    if reciprocal_condition(scaled) > 1e-13:
        return -columns * np.linalg.solve(scaled, rows * residuals)
    # With a unit root there are many steady states: the shortest step keeps to the user's own.
    return -columns * np.linalg.lstsq(scaled, rows * residuals, rcond=1e-12)[0]


def _trust_region(equations: Equations, start: np.ndarray) -> np.ndarray:
    from scipy.optimize import least_squares  # slow to import, and seldom needed

    (_, jacobian, sizes), units = equations(start), equations.scaling(start).units
    zeros = np.abs(start) < ROUNDING * units
    sizes = sizes + _borrowed(jacobian, units, zeros)
    weights = 1 / np.where(sizes > 0, sizes, 1)
    scale = np.where(zeros, 0.1 * units, np.abs(start))
    with np.errstate(all="ignore"):
        try:
            return (
                scale
                * least_squares(
                    lambda z: weights * equations(scale * z)[0],
                    start / scale,
                    jac=lambda z: weights[:, None] * equations(scale * z)[1] * scale,
                    max_nfev=max(30, min(300, 20_000 // len(start))),
                    ftol=1e-12,
                    gtol=1e-14,
                ).x
            )
        except (ValueError, np.linalg.LinAlgError):  # it reached a point with no derivative
            return start
