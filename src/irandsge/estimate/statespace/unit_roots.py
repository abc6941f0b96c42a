"""Splits a state space at its unit roots, and finds those whose start the data depend on.

A root within 1e-6 of the unit circle stands for a unit root, as a price level is often written with
0.9999999. Its difference then keeps 1e-7 of the level, which must not count as seeing it. So effects are
measured in `sizes`, by which an effect is near one unless terms cancel, whatever the file's units.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import qr, schur, solve_triangular

from irandsge.solve.perturbation.first_order import Linearisation
from irandsge.solve.scaling import in_units, natural_scaling

# As in Dynare, 0.999999 is stationary. A double root there is computed as two that are 1e-8 apart.
UNIT_ROOT = 1 - 9e-7
# An effect below this, in `sizes`, is what a cancellation has left.
_UNSEEN = 1e-4


@dataclass(frozen=True, eq=False)
class UnitRoots:
    """z = `stationary` w + `seen` d + directions that reach no observable and start at zero.

    w = `coordinates` z is stationary. The start of d is wholly unknown: its covariance is `spread` times its
    transpose, times infinity. The columns of `seen` are of length one in `sizes`, or nearly.
    """

    stationary: np.ndarray
    coordinates: np.ndarray
    seen: np.ndarray
    spread: np.ndarray
    sizes: np.ndarray

    @property
    def hidden(self) -> int:
        """How many of the roots reach no observable."""
        return len(self.sizes) - self.stationary.shape[1] - self.seen.shape[1]

    def seen_in(self, transition: np.ndarray, observed: np.ndarray, present: np.ndarray) -> np.ndarray:
        """The directions of the first z that move some cell marked in `present` [periods, observables].

        A flat prior on their coefficients gives the density that the infinite variance does.
        """
        basis, count = _by_effect(self.seen, self.sizes, transition, observed, present)
        chosen = basis[:, :count]
        volume = np.log(np.abs(_graded_triangle(self.spread.T @ chosen)[0].diagonal())).sum()
        return self.seen @ chosen * np.exp(volume / max(count, 1))


def visible_sizes(linear: Linearisation, moves: np.ndarray) -> np.ndarray:
    """The size at which each variable matters to the observables, in `linear.units`.

    `moves` has the observables' typical moves in those units, and zero for the other variables. The sizes of
    the other shocks play no part, so a trend is seen however little it moves.
    """
    slopes = np.abs([linear.lag, linear.current, linear.lead]).max(axis=0)
    return natural_scaling(slopes, moves, np.zeros(len(moves))).units


def split_at_unit_roots(
    transition: np.ndarray, observed: np.ndarray, units: np.ndarray, sizes: np.ndarray
) -> UnitRoots:
    """`units` are the natural ones of z. `sizes` are infinite for a variable that has no say."""
    scaled = in_units(transition, units)
    states = np.abs(scaled).max(axis=0) >= 1e-10
    _, vectors, count = schur(scaled, sort=lambda real, imaginary: np.hypot(real, imaginary) >= UNIT_ROOT)
    trends, stationary = np.hsplit(units[:, None] * vectors, [count])
    trends = trends @ _normaliser(trends / sizes[:, None])
    basis, found = _by_effect(trends, sizes, transition, observed, np.ones((count, len(observed)), bool))
    seen, hidden = np.hsplit(trends @ basis, [found])
    # As in Dynare, the states' own units set the scale of an infinite variance, and what a start of zero is.
    spread = basis[:, :found].T @ _normaliser(trends[states])
    at_zero = _projection_off(hidden, states, sizes)
    return UnitRoots(at_zero @ stationary, vectors[:, count:].T / units, at_zero @ seen, spread, sizes)


def _projection_off(hidden: np.ndarray, states: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """It takes from z as much of `hidden` as leaves the states orthogonal to those directions.

    What rounding has left in a state with large units would outweigh all else, and is cleared first.
    """
    if not hidden.size:
        return np.eye(len(sizes))
    sized = hidden / sizes[:, None] * states[:, None]
    pivots = qr(sized.T, mode="r", pivoting=True)[1][: hidden.shape[1]]
    apart = np.linalg.inv(sized[pivots])
    cleared = np.where(np.abs(sized @ apart) > _UNSEEN, hidden @ apart, 0)
    lengths = np.linalg.norm(cleared, axis=0)
    cleared /= lengths
    return np.eye(len(sizes)) - hidden @ apart / lengths @ np.linalg.pinv(cleared.T @ cleared) @ cleared.T


def _by_effect(
    directions: np.ndarray,
    sizes: np.ndarray,
    transition: np.ndarray,
    observed: np.ndarray,
    present: np.ndarray,
) -> tuple[np.ndarray, int]:
    """Orthonormal combinations of `directions`, and how many of the first move a cell in `present`."""
    effects = [np.zeros((1, directions.shape[1]))]
    for row in present:
        effects.append(directions[observed[row]] / sizes[observed[row], None])
        directions = transition @ directions
    basis, triangle, _ = qr(np.vstack(effects).T, pivoting=True)
    return basis, int((np.abs(triangle.diagonal()) > _UNSEEN).sum())


def _graded_triangle(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """R and the order of the columns in a QR factorisation that keeps the digits of small rows."""
    rows = np.argsort(-np.linalg.norm(matrix, axis=1))
    triangle, order = qr(matrix[rows], mode="r", pivoting=True)
    return triangle[: matrix.shape[1]], order


def _normaliser(matrix: np.ndarray) -> np.ndarray:
    """C for which `matrix` C has orthonormal columns."""
    triangle, order = _graded_triangle(matrix)
    return solve_triangular(triangle, np.eye(len(order)))[np.argsort(order)]
