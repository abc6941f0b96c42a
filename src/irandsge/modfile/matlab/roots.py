"""Roots and minima of functions that have no derivatives written out."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from irandsge.errors import UserError


class Root(NamedTuple):
    point: np.ndarray
    found: bool
    # Whether no other root lies right beside it.
    isolated: bool = False


def find_root(residuals: Callable[[np.ndarray], np.ndarray], start: np.ndarray) -> Root:
    """A root, by trust regions from `start`. Each residual is judged against its equation's terms."""
    from scipy.optimize import least_squares, root

    def methods(name: str) -> np.ndarray:
        if name == "hybr":
            return np.asarray(root(residuals, start, method="hybr", options={"xtol": 1e-14, "factor": 1}).x)
        return np.asarray(least_squares(residuals, start, xtol=1e-15, ftol=1e-15, gtol=1e-15, max_nfev=500).x)

    point = start
    with np.errstate(all="ignore"):
        first = residuals(start)
        for name in ("hybr", "trf")[len(first) != len(start) :] if np.isfinite(first).all() else ():
            try:
                point = methods(name)
            except UserError:
                raise
            except (ValueError, np.linalg.LinAlgError):  # it reached a point with no derivative
                continue
            steps = 1e-6 * np.diag(np.where(np.abs(point) > 1e-8, np.abs(point), 1))
            terms = np.array([residuals(point + step) - residuals(point - step) for step in steps]).T / 2e-6
            sizes = np.abs(terms).max(axis=1)
            if np.isfinite(terms).all() and (np.abs(residuals(point)) <= 1e-10 * sizes).all():
                rank = np.linalg.matrix_rank(terms / np.where(sizes > 0, sizes, 1)[:, None], 1e-8)
                return Root(point, True, rank == len(point))
    return Root(point, False)


def find_zero(function: Callable[[float], float], start: list[float]) -> float | None:
    """Between two ends, or at the change of sign nearest to one point. A pole is no zero."""
    from scipy.optimize import brentq

    def between(a: float, b: float) -> float | None:
        ends = function(a), function(b)
        if not (np.isfinite(ends).all() and ends[0] * ends[1] <= 0):
            return None
        try:
            zero = float(brentq(function, a, b, xtol=1e-300, rtol=1e-15, maxiter=500, disp=False))
        except ValueError:  # the function has no value somewhere between
            return None
        return zero if abs(function(zero)) <= 1e-6 * max(map(abs, ends)) else None

    if len(start) == 2:
        return between(*start)
    centre, inner, outer = start[0], 0.0, abs(start[0]) / 50 or 0.02
    for _ in range(100):
        for side in (-1, 1):
            if (zero := between(centre + side * inner, centre + side * outer)) is not None:
                return zero
        inner, outer = outer, outer * 2**0.5
    return None


def find_least(function: Callable[[np.ndarray], float], start: np.ndarray) -> np.ndarray | None:
    """The minimum, by MATLAB's simplex method, to rounding error. None unless it is a single point."""
    from scipy.optimize import minimize

    def height(x: np.ndarray) -> float:
        return np.inf if np.isnan(value := function(x)) else value

    point = start
    # The second run starts a fresh simplex, since one can collapse short of the minimum.
    for _ in range(2):
        options = {"xatol": 1e-11 * (1 + np.abs(point).max()), "fatol": np.inf, "maxfev": 2000 * len(start)}
        if not (result := minimize(height, point, method="Nelder-Mead", options=options)).success:
            return None
        point = result.x
    steps = 1e-3 * np.diag(np.where(np.abs(point) > 1e-5, np.abs(point), 1))
    pairs = [[height(point + a + b) + height(point - a - b) for b in steps] for a in steps]
    crossed = [[height(point + a - b) + height(point - a + b) for b in steps] for a in steps]
    curvature = np.array(pairs) - np.array(crossed)
    if not (np.isfinite(curvature).all() and (sizes := np.diagonal(curvature)).min() > 0):
        return None
    return point if np.linalg.eigvalsh(curvature / np.sqrt(np.outer(sizes, sizes)))[0] > 1e-5 else None


def find_least_between(function: Callable[[float], float], low: float, high: float) -> float | None:
    from scipy.optimize import minimize_scalar

    result = minimize_scalar(function, bounds=(low, high), method="bounded", options={"xatol": 1e-12})
    return float(result.x) if result.success and np.isfinite(result.fun) else None
