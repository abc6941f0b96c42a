"""Steady states that are not unique, as under a unit root: which variables are free, and holding them."""

import numpy as np

from irandsge.solve.linear_algebra import reciprocal_condition
from irandsge.solve.steady.newton import SOLVED, extreme, misfits, newton, with_exact_zeros
from irandsge.solve.steady.static_system import Block, StaticSystem

_SINGULAR = 1e-12


def free_variables(system: StaticSystem, y: np.ndarray) -> list[int]:
    """Variables whose values single `y` out from the steady states beside it; none if it stands alone.

    States come first, since history sets them, and among them those that initval names.
    """
    program, whole = system.program, system.whole(y)
    jacobian, scaling = whole(y)[1], whole.scaling(y)
    if not np.isfinite(jacobian).all():
        return []
    scaled = jacobian * scaling.weights[:, None] * scaling.units
    if reciprocal_condition(scaled) > _SINGULAR:
        return []
    _, values, right = np.linalg.svd(scaled)
    directions = right[values <= _SINGULAR * max(values[0], 1)].T
    given = program.model.initval
    free: list[int] = []
    for i in sorted(
        range(program.n_declared), key=lambda i: (i not in program.lagged, program.variables[i] not in given)
    ):
        if len(free) < directions.shape[1] and np.linalg.matrix_rank(directions[[*free, i]], 1e-7) > len(
            free
        ):
            free.append(i)
    return free


class _Holding(Block):
    """All the equations, with no slope in the `free` variables, so that Newton's method leaves those."""

    def __init__(self, system: StaticSystem, y: np.ndarray, free: list[int]) -> None:
        everything = np.arange(len(y))
        super().__init__(system, y, everything, everything)
        self.moves, self._held = ~np.isin(everything, free), y

    def __call__(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        residuals, jacobian, sizes = super().__call__(np.where(self.moves, x, self._held))
        return residuals, np.where(self.moves, jacobian, 0), sizes


def holding(system: StaticSystem, y: np.ndarray, free: list[int], guess: np.ndarray) -> np.ndarray | None:
    """The steady state at which the `free` variables have their guessed values, if one is found."""
    whole, held = system.whole(y), _Holding(system, guess, free)
    for start in (y, guess):
        found = np.where(held.moves, newton(held, np.where(held.moves, start, guess)), guess)
        found = with_exact_zeros(whole, found)
        if misfits(whole, found).max() <= SOLVED and not extreme(whole, found, y).any():
            return found
    return None
