"""Roots of equations that have no derivatives written out."""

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
    """By trust regions from `start`. Each residual is judged against the size of its equation's terms."""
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
