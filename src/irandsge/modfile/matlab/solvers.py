"""MATLAB's solvers, minimisers and integrals. A search that fails is an error, never a number."""

import math
from collections.abc import Callable, Sequence

import numpy as np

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
from irandsge.modfile.matlab.roots import find_least, find_least_between, find_root, find_zero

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
