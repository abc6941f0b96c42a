"""`fsolve`, `fzero` and Dynare's `csolve`. A search that fails is an error, never a number."""

from collections.abc import Callable, Sequence

import numpy as np

from irandsge.modfile.matlab.arrays import CannotRunError, NotRealError, RaisedError, Value, number, numeric
from irandsge.modfile.matlab.roots import find_root, find_zero

# Where the arguments that are passed on to the function begin.
SOLVERS = {"fsolve": 2, "fzero": 2, "csolve": 4}


def solve(name: str, function: Callable[..., list[Value]], args: Sequence[Value]) -> list[Value]:
    """`args` are those after the function."""
    start, passed_on = numeric(args[0]), args[SOLVERS[name] :]
    count = 1 if name == "fzero" else start.size

    def residuals(x: np.ndarray) -> np.ndarray:
        point = x.reshape((1, 1) if name == "fzero" else start.shape, order="F").copy()
        try:
            return numeric(function([point, *passed_on], 1)[0]).ravel(order="F")
        except NotRealError:
            return np.full(count, np.nan)

    if name == "fzero":
        if start.size > 2:
            raise CannotRunError("gives fzero more than two starting values")
        zero = find_zero(lambda x: residuals(np.array([x])).item(), start.ravel().tolist())
        found = None if zero is None else number(zero)
    else:
        root = find_root(residuals, start.ravel(order="F"))
        if root.found and not root.isolated:
            raise CannotRunError(
                f"gives {name} equations that have no single solution", "Add the missing one."
            )
        found = root.point.reshape(start.shape, order="F") if root.found else None
    if found is None:
        raise RaisedError(f"calls {name}, which finds no solution", "Check its equations and its start.")
    return [found, number(0)] if name == "csolve" else [found, function([found, *passed_on], 1)[0], number(1)]
