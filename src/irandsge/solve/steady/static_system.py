"""The steady-state equations, the search for their solution block by block, and whether it is unique."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from graphlib import TopologicalSorter

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from irandsge.solve.compile.program import Program, resting_inputs
from irandsge.solve.linear_algebra import reciprocal_condition
from irandsge.solve.scaling import Scaling, derivative_sizes, known_sizes, natural_scaling
from irandsge.solve.steady.newton import (
    SOLVED,
    Equations,
    candidates,
    extreme,
    misfits,
    newton,
    with_exact_zeros,
)


@dataclass(frozen=True, eq=False)
class StaticSystem:
    """f(y, y, y, e) = 0 at given parameters and shock values."""

    program: Program
    parameters: np.ndarray
    shock_values: np.ndarray

    def inputs(self, y: np.ndarray) -> np.ndarray:
        return np.concatenate([self.parameters, y, self.shock_values])

    def evaluate(self, y: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Residuals, the Jacobian's entries, and the size of each equation's terms."""
        static, inputs = self.program.static, self.inputs(y)
        residuals, entries = np.split(static.tape(inputs), [len(y)])
        with np.errstate(all="ignore"):
            effects = np.bincount(static.rows, known_sizes(entries * y[static.columns]), len(y))
        # The terms count too: in x = x(-1)*g the derivative cancels but the rounding does not.
        return residuals, entries, effects + known_sizes(self.program.static_largest_terms(inputs))

    def errors(self, y: np.ndarray) -> np.ndarray:
        whole = self.whole(y)
        return misfits(whole, with_exact_zeros(whole, y))

    def whole(self, y: np.ndarray) -> "Block":
        return Block(self, y, np.arange(len(y)), np.arange(len(y)))


class Block:
    """Equations `rows` in the unknowns `columns` (both sorted), with the other variables held at `y`."""

    def __init__(self, system: StaticSystem, y: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> None:
        static = system.program.static
        self._system, self._point, self._rows, self._columns = system, y.copy(), rows, columns
        self._inside = inside = np.isin(static.rows, rows) & np.isin(static.columns, columns)
        self._places = (
            np.searchsorted(rows, static.rows[inside]),
            np.searchsorted(columns, static.columns[inside]),
        )
        # A point is often asked about several times in a row.
        self._evaluated, self._scaled = lru_cache(1)(self._evaluate), lru_cache(1)(self._scale)

    def __call__(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return self._evaluated(x.astype(float).tobytes())

    def scaling(self, x: np.ndarray) -> Scaling:
        return self._scaled(x.astype(float).tobytes())

    def _evaluate(self, x: bytes) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        self._point[self._columns] = np.frombuffer(x)
        residuals, entries, sizes = self._system.evaluate(self._point)
        jacobian = np.zeros((len(self._rows), len(self._columns)))
        jacobian[self._places] = entries[self._inside]
        return residuals[self._rows], jacobian, sizes[self._rows]

    def _scale(self, x: bytes) -> Scaling:
        """Natural units from the derivatives at each date, since under a unit root their sum is rounding
        error.
        """
        system, program, n = self._system, self._system.program, len(self._point)
        _, jacobian, sizes = self._evaluated(x)
        self._point[self._columns] = np.frombuffer(x)
        inputs = resting_inputs(system.parameters, self._point, system.shock_values)
        dated = derivative_sizes(program, program.dynamic.tape(inputs)[n:], self._rows)
        dated[np.isin(self._rows, list(program.static_rows))] = 0
        slopes = np.maximum(dated[:, self._columns], known_sizes(jacobian))
        terms = np.maximum(sizes, dated[:, n:] @ program.shock_sizes)
        return natural_scaling(slopes, np.abs(self._point[self._columns]), terms)


@dataclass(frozen=True, eq=False)
class Search:
    """Where a search ended, and the equations at which it got `stuck`, if any.

    `doubtful` variables were found only from other guesses than the user's, or extremely far from them.
    """

    values: np.ndarray
    doubtful: list[int]
    stuck: list[int]


def search(system: StaticSystem, guess: np.ndarray, restarts: bool = True) -> Search:
    """Solve the smallest blocks in turn, then, if one fails, all the equations together."""
    y = guess.copy()
    doubtful: list[int] = []
    for rows, columns in _blocks(system.program):
        y[columns], solved, far_from_guess = _solve_block(
            Block(system, y, rows, columns), y[columns], restarts
        )
        if not solved:
            if len(rows) < len(y):
                whole, solved, far_from_guess = _solve_block(system.whole(y), guess, False)
                if solved and not far_from_guess.any():
                    return Search(whole, [], [])
            return Search(y, doubtful, rows.tolist())
        # A lone unknown with no guess is the common case of a definition left out of initval.
        if len(columns) > 1 or guess[columns[0]] != 0:
            doubtful += columns[far_from_guess].tolist()
    return Search(y, doubtful, [])


def _solve_block(
    equations: Equations, guess: np.ndarray, restarts: bool
) -> tuple[np.ndarray, bool, np.ndarray]:
    """(best point, whether it solves the block, which unknowns are doubtful)."""
    best, least = guess, np.inf
    last_resort = None
    for attempt, start in enumerate(_guesses(guess) if restarts else [guess]):
        for end in candidates(equations, start, thorough=attempt < 4):
            x = with_exact_zeros(equations, end)
            error = misfits(equations, x).max()
            if error <= SOLVED:
                far_from_guess = extreme(equations, end, start)
                if not far_from_guess.any():
                    return x, True, np.full(len(x), attempt > 0)
                last_resort = last_resort or (x, True, far_from_guess)
            # A failure is reported near the user's own guess.
            elif error < least and attempt == 0:
                best, least = x, error
    return last_resort or (best, False, np.zeros(len(guess), dtype=bool))


def _guesses(guess: np.ndarray) -> Iterator[np.ndarray]:
    yield guess
    unset = (guess == 0) | ~np.isfinite(guess)
    if unset.any():
        for filler in (0.5, 1.0, 0.1):
            yield np.where(unset, filler, guess)
    generator = np.random.default_rng(0)
    for spread in np.linspace(0.2, 1.5, min(20, 1000 // len(guess))):
        yield np.where(unset, 0.5, guess) * np.exp(spread * generator.standard_normal(len(guess)))


def _blocks(program: Program) -> list[tuple[np.ndarray, np.ndarray]]:
    """(equations, variables) of the block-triangular form, each block needing only those before it."""
    rows, columns, n = program.static.rows, program.static.columns, len(program.variables)

    def pattern(rows: np.ndarray, columns: np.ndarray) -> csr_array:
        return csr_array((np.ones(len(rows)), (rows, columns)), shape=(n, n))

    row_of = maximum_bipartite_matching(pattern(rows, columns), perm_type="row")
    if (row_of < 0).any():
        # A random walk drops out of its own static equation, to which only its lag still ties it.
        lags = program.dynamic.columns < n
        tied = np.append(rows, program.dynamic.rows[lags]), np.append(columns, program.dynamic.columns[lags])
        row_of = maximum_bipartite_matching(pattern(*tied), perm_type="row")
        row_of[row_of < 0] = np.setdiff1d(np.arange(n), row_of)
    needed = row_of[columns]
    count, block_of = connected_components(pattern(rows, needed), connection="strong")
    order: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(count), ()))
    for later, earlier in zip(block_of[rows].tolist(), block_of[needed].tolist(), strict=True):
        if later != earlier:
            order.add(later, earlier)
    return [
        (np.flatnonzero(block_of == each), np.flatnonzero(block_of[row_of] == each))
        for each in order.static_order()
    ]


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
