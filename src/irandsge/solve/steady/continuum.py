"""Steady states that are not unique, as under a unit root: which variables are free, and holding them."""

import numpy as np

from irandsge.solve.linear_algebra import equilibrate, reciprocal_condition
from irandsge.solve.steady.newton import SOLVED, extreme, misfit, newton
from irandsge.solve.steady.static_system import StaticSystem

_SINGULAR = 1e-12


def free_variables(system: StaticSystem, y: np.ndarray) -> list[int]:
    """Variables whose values single `y` out from the steady states beside it; none if it stands alone.

    States come first, since history sets them, and among them those that initval names.
    """
    program, everything = system.program, np.arange(len(y))
    jacobian = system.block(y, everything, everything)(y)[1] * np.where(y == 0, 1, np.abs(y))
    if not np.isfinite(jacobian).all():
        return []
    for units in (np.ones(len(y)), np.where((y != 0) & (np.abs(y) < 1e-8), np.abs(y), 1)):
        scaled = jacobian / units
        largest = np.abs(scaled).max(axis=1, keepdims=True)
        scaled = scaled / np.where(largest > 0, largest, 1)
        rows, columns = equilibrate(np.abs(scaled))
        scaled = scaled * rows[:, None] * columns
        if reciprocal_condition(scaled) > _SINGULAR:
            return []
    _, values, right = np.linalg.svd(scaled)
    directions = right[values <= _SINGULAR * values[0]].T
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


def holding(system: StaticSystem, y: np.ndarray, free: list[int], guess: np.ndarray) -> np.ndarray | None:
    """The steady state at which the `free` variables have their guessed values, if one is found."""
    everything = np.arange(len(y))
    whole, moves = system.block(y, everything, everything), ~np.isin(everything, free)

    def equations(x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        residuals, jacobian, sizes = whole(np.where(moves, x, guess))
        return residuals, np.where(moves, jacobian, 0), sizes

    for start in (y, guess):
        found = np.where(moves, newton(equations, start), guess)
        if misfit(whole, found) <= SOLVED and not extreme(whole, found, y).any():
            return found
    return None
