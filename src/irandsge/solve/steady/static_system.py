"""The steady-state equations, and the search for their solution, block by block."""

from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import TopologicalSorter

import numpy as np

from irandsge.solve.compile.program import Program
from irandsge.solve.steady.newton import (
    SOLVED,
    Equations,
    candidates,
    extreme,
    misfit,
    relative_residuals,
    vanished,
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
        static = self.program.static
        registers = static.tape.registers(self.inputs(y))
        outputs = registers[static.tape.outputs]
        residuals, entries = outputs[: len(y)], outputs[len(y) :]
        with np.errstate(all="ignore"):
            # A variable at zero, give or take rounding, has no size of its own and borrows one.
            levels, slopes = np.abs(y)[static.columns], np.abs(entries)
            effects = slopes * levels + np.where(levels < 1e-12, 1e-2 * np.minimum(slopes, 1), 0)
        sizes = np.bincount(static.rows, np.where(np.isfinite(effects), effects, 0), len(y))
        # The two sides count too: in x = x(-1)*g the derivative cancels but the rounding does not.
        sides = np.abs(registers[self.program.static_sides]).max(axis=1)
        return residuals, entries, sizes + np.where(np.isfinite(sides), sides, 0)

    def errors(self, y: np.ndarray) -> np.ndarray:
        residuals, _, sizes = self.evaluate(y)
        return relative_residuals(residuals, sizes)

    def block(self, y: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> Equations:
        """Equations `rows` in the unknowns `columns` (both sorted), with the other variables held at `y`."""
        static = self.program.static
        inside = np.isin(static.rows, rows) & np.isin(static.columns, columns)
        places = np.searchsorted(rows, static.rows[inside]), np.searchsorted(columns, static.columns[inside])
        point = y.copy()

        def equations(x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
            point[columns] = x
            residuals, entries, sizes = self.evaluate(point)
            jacobian = np.zeros((len(rows), len(columns)))
            jacobian[places] = entries[inside]
            return residuals[rows], jacobian, sizes[rows]

        return equations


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
        y[columns], solved, doubts = _solve_block(system.block(y, rows, columns), y[columns], restarts)
        if not solved:
            everything = np.arange(len(y))
            if len(rows) < len(y):
                whole, solved, doubts = _solve_block(system.block(y, everything, everything), guess, False)
                if solved and not doubts.any():
                    return Search(whole, [], [])
            return Search(y, doubtful, rows.tolist())
        # A lone unknown with no guess is the common case of a definition left out of initval.
        if len(columns) > 1 or guess[columns[0]] != 0:
            doubtful += columns[doubts].tolist()
    return Search(y, doubtful, [])


def _solve_block(
    equations: Equations, guess: np.ndarray, restarts: bool
) -> tuple[np.ndarray, bool, np.ndarray]:
    """(best point, whether it solves the block, which unknowns are doubtful)."""
    best, least = guess, np.inf
    last_resort = None
    for attempt, start in enumerate(_guesses(guess) if restarts else [guess]):
        for x in candidates(equations, start, thorough=attempt < 4):
            error = misfit(equations, x)
            if error <= SOLVED:
                doubts = extreme(equations, x, start)
                if not doubts.any():
                    return x, True, np.full(len(x), attempt > 0)
                if not vanished(equations, x):
                    last_resort = last_resort or (x, True, doubts)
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
    from scipy.sparse import csr_array  # only a numerical steady state pays for these imports
    from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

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
