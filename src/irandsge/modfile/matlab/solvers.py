"""MATLAB's solvers, minimisers and integrals, which have no derivatives. A search that fails is an error."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from irandsge.errors import UserError
from irandsge.modfile.matlab.arrays import (
    CannotRunError,
    NotRealError,
    RaisedError,
    Value,
    number,
    numeric,
    single,
)
from irandsge.modfile.matlab.containers import PartlyKnown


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

    def objective(x: np.ndarray) -> float:
        return np.inf if np.isnan(value := function(x)) else value

    point = start
    # The second run starts a fresh simplex, since one can collapse short of the minimum.
    for _ in range(2):
        options = {"xatol": 1e-11 * (1 + np.abs(point).max()), "fatol": np.inf, "maxfev": 2000 * len(start)}
        if not (result := minimize(objective, point, method="Nelder-Mead", options=options)).success:
            return None
        point = result.x
    steps = 1e-3 * np.diag(np.where(np.abs(point) > 1e-5, np.abs(point), 1))
    pairs = [[objective(point + a + b) + objective(point - a - b) for b in steps] for a in steps]
    crossed = [[objective(point + a - b) + objective(point - a + b) for b in steps] for a in steps]
    curvature = np.array(pairs) - np.array(crossed)
    if not (np.isfinite(curvature).all() and (sizes := np.diagonal(curvature)).min() > 0):
        return None
    return point if np.linalg.eigvalsh(curvature / np.sqrt(np.outer(sizes, sizes)))[0] > 1e-5 else None


def find_least_between(function: Callable[[float], float], low: float, high: float) -> float | None:
    from scipy.optimize import minimize_scalar

    result = minimize_scalar(function, bounds=(low, high), method="bounded", options={"xatol": 1e-12})
    return float(result.x) if result.success and np.isfinite(result.fun) else None


# Where the arguments that are passed on to the function begin.
SOLVERS = {"fsolve": 2, "fzero": 2, "csolve": 4, "fminsearch": 2, "fminunc": 2, "fminbnd": 3}
INTEGRALS = ("quad", "quadl", "quadgk", "integral")
Function = Callable[..., list[Value]]


def solve(name: str, function: Function, args: Sequence[Value]) -> list[Value]:
    """Run one of MATLAB's solvers. `args` are those after the function."""
    start, passed_on = numeric(args[0]), args[SOLVERS[name] :]
    shape = (1, 1) if name in ("fzero", "fminbnd") else start.shape
    count = start.size if name.endswith("solve") else 1

    def values(x: np.ndarray | float) -> np.ndarray:
        point = np.reshape(x, shape, order="F").copy()
        try:
            return numeric(function([point, *passed_on], 1)[0]).ravel(order="F")
        except NotRealError:
            return np.full(count, np.nan)

    found: np.ndarray | float | None
    if name == "fzero":
        if start.size > 2:
            raise CannotRunError("gives fzero more than two starting values")
        found = find_zero(lambda x: values(x).item(), start.ravel().tolist())
    elif name == "fminbnd":
        found = find_least_between(lambda x: values(x).item(), single(start), single(args[1]))
    elif name.startswith("fmin"):
        found = find_least(lambda x: values(x).item(), start.ravel(order="F"))
    else:
        root = find_root(values, start.ravel(order="F"))
        if root.found and not root.isolated:
            raise CannotRunError(
                f"gives {name} equations that have no single solution", "Add the missing one."
            )
        found = root.point if root.found else None
    if found is None:
        raise RaisedError(f"calls {name}, which finds no solution", "Check its equations and its start.")
    point = np.reshape(found, shape, order="F")
    if name == "csolve":
        return [point, number(0)]
    return [point, function([point, *passed_on], 1)[0], number(1), PartlyKnown()]


def integrate(function: Function, args: Sequence[Value]) -> list[Value]:
    """The integral of a scalar function between two limits. What follows them may only set tolerances."""
    from scipy.integrate import quad

    if any(isinstance(each, str) and not each.endswith("Tol") for each in args[2:]) or len(args) > 6:
        raise CannotRunError("gives an integral more than its limits and tolerances")
    limits = single(args[0]), single(args[1])
    value, _, _, *complaint = quad(
        lambda x: single(function([number(x)], 1)[0]), *limits, epsabs=1e-12, epsrel=1e-11, full_output=True
    )
    if complaint or not math.isfinite(value):
        raise CannotRunError("has an integral that does not converge", "Check its limits, and for a pole.")
    return [number(value)]
