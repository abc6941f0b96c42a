"""The natural unit of each variable and each equation, by which no result depends on the file's units.

Each variable is paired with the equation that determines it, by the matching with the largest product of
derivatives. Its unit is then the largest of its own level and of the moves
that the other terms of that equation could force on it. Sizes so spread from levels, constants and shocks
to variables that rest at zero. Rescaling a variable or an equation rescales its unit, and nothing else.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from irandsge.solve.compile.program import Program

# Up to this share of its unit, a value is rounding error.
ROUNDING = 1e-12
# Logarithms are whole numbers of these steps an octave, so that their sums are exact.
_STEPS = 16


@dataclass(frozen=True, eq=False)
class Scaling:
    """Powers of two that leave no entry of weights[:, None] * Jacobian * units far above one.

    A variable that no level, constant or shock is linked to is not `anchored`: its unit fits those of the
    variables that it is linked to, and is otherwise arbitrary.
    """

    weights: np.ndarray
    units: np.ndarray
    anchored: np.ndarray


def natural_scaling(magnitudes: np.ndarray, levels: np.ndarray, terms: np.ndarray) -> Scaling:
    """Natural units, from the sizes of the derivatives [n, n], the variables and each largest term.

    A size that is zero or not finite says nothing.
    """
    n = len(levels)
    rows, columns = np.nonzero(np.isfinite(magnitudes) & (magnitudes > 0))
    slopes, units, scales = (_logarithms(each) for each in (magnitudes[rows, columns], levels, terms))
    paired = _matching(rows, columns, slopes, n)[rows] == columns
    own_row, own_column, pivots = rows[paired], columns[paired], slopes[paired]

    def spread_to_effects() -> None:
        while True:
            np.maximum.at(scales, rows, slopes + units[columns])
            forced = scales[own_row] - pivots
            if not (forced > units[own_column]).any():
                return
            units[own_column] = np.maximum(units[own_column], forced)

    def spread_to_causes() -> None:
        """Give a cause with no size of its own the largest at which it outweighs no term."""
        is_open = np.isinf(units)
        opened = is_open[own_column]
        while True:
            allowed, binds = np.full(n, np.inf), is_open[columns] & np.isfinite(scales[rows])
            np.minimum.at(allowed, columns[binds], (scales[rows] - slopes)[binds])
            if (allowed == np.where(np.isinf(units), np.inf, units))[is_open].all():
                return
            units[is_open] = np.where(np.isinf(allowed), -np.inf, allowed)[is_open]
            scales[own_row[opened]] = (units[own_column] + pivots)[opened]

    def spread() -> None:
        spread_to_effects()
        while missing := np.isinf(units).sum():
            spread_to_causes()
            spread_to_effects()
            if np.isinf(units).sum() == missing:
                return

    spread()
    anchored = np.isfinite(units)
    while np.isinf(units).any():
        units[np.isinf(units).argmax()] = 0
        spread()
    return Scaling(_powers(-np.where(np.isinf(scales), 0, scales)), _powers(units), anchored)


def derivative_sizes(program: Program, entries: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """[rows, n + k]: of `program.dynamic`'s entries, the largest in each variable, then those in the shocks.

    `rows` are sorted.
    """
    n, dynamic = len(program.variables), program.dynamic
    sizes, chosen = (
        np.zeros((len(rows), n + len(program.shocks))),
        np.bincount(rows, minlength=n)[dynamic.rows] > 0,
    )
    columns = np.where(dynamic.columns < 3 * n, dynamic.columns % n, dynamic.columns - 2 * n)
    places = np.searchsorted(rows, dynamic.rows[chosen]), columns[chosen]
    np.maximum.at(sizes, places, known_sizes(entries[chosen]))
    return sizes


def dynamic_scaling(
    program: Program,
    inputs: np.ndarray,
    levels: np.ndarray,
    shock_sizes: np.ndarray,
    entries: np.ndarray | None = None,
) -> Scaling:
    """Natural units at these `inputs` of the dynamic tapes. Pass the Jacobian's `entries` if at hand."""
    n = len(levels)
    entries = program.dynamic.tape(inputs)[n:] if entries is None else entries
    slopes, pushes = np.hsplit(derivative_sizes(program, entries, np.arange(n)), [n])
    terms = np.maximum(known_sizes(program.largest_terms(inputs)), pushes @ shock_sizes)
    return natural_scaling(slopes, np.abs(levels), terms)


def known_sizes(values: np.ndarray) -> np.ndarray:
    """Absolute values, with zero for those that are not finite."""
    return np.where(np.isfinite(values), np.abs(values), 0)


def in_units(matrix: np.ndarray, units: np.ndarray) -> np.ndarray:
    """The map of y to `matrix` y, for x = y / `units`."""
    return matrix * units / units[:, None]


def geometric_sum(matrix: np.ndarray, push: np.ndarray, units: np.ndarray) -> np.ndarray:
    """y = push + matrix y. It is solved in `units`, since the choice of pivots depends on them."""
    return units * np.linalg.solve(np.eye(len(units)) - in_units(matrix, units), push / units)


def _matching(rows: np.ndarray, columns: np.ndarray, slopes: np.ndarray, n: int) -> np.ndarray:
    """A column for each row. A costly diagonal stands in where a singular system has no entry to offer."""
    if n == 1:
        return np.zeros(1, dtype=int)
    costs = 1 + slopes.max(initial=0) - slopes
    bare = np.flatnonzero(np.bincount(rows[rows == columns], minlength=n) == 0)
    entries = np.append(costs, np.full(len(bare), n * costs.max(initial=1) + 1))
    places = np.append(rows, bare).astype(np.int32), np.append(columns, bare).astype(np.int32)
    return min_weight_full_bipartite_matching(csr_array((entries, places), shape=(n, n)))[1]


def _logarithms(sizes: np.ndarray) -> np.ndarray:
    with np.errstate(divide="ignore"):
        return np.round(_STEPS * np.log2(known_sizes(sizes)))


def _powers(logarithms: np.ndarray) -> np.ndarray:
    return 2.0 ** np.round(logarithms / _STEPS).clip(-1000, 1000)
