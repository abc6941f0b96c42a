"""A linear Gaussian state space, one period a step, whose shocks may change in size from period to period.

Its start is split at the unit roots, to find those that the data depend on. A root within 1e-6 of the unit
circle stands for a unit root, as a price level is often written with 0.9999999. Its difference then keeps
1e-7 of the level, which must not count as seeing it. So effects are measured in `sizes`, by which an effect
is near one unless terms cancel, whatever the file's units.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import qr, schur, solve_triangular

from irandsge.estimate.kernels.layout_types import VAGUE
from irandsge.solve.linear_algebra import covariance_root, squared_powers, symmetric_root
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
    """Split off the unit roots. `units` are those of z; `sizes` are infinite for a variable with no say."""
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
    """The matrix that takes from z as much of `hidden` as leaves the states orthogonal to it.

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


class _Start(NamedTuple):
    covariance: np.ndarray
    vague: np.ndarray


@dataclass(frozen=True, eq=False)
class StateSpace:
    """z_t = transition z_{t-1} + impact e_t, and data_t = mean + z_t[observed] + error_t.

    z holds the solution's variables `kept`: its states and the observed ones, less their steady state.
    `units` are their natural ones. The first z is the sum of three parts: one with `first_covariance`, the
    columns of `vague` times standard normals, and any directions that are `diffuse`.

    The covariance of e_t is D_t `shock_covariance` D_t, where the diagonal of D_t is row t of `shock_scales`
    [periods, shocks]. The scales are one before the sample, after their last row, and if there are none.
    """

    kept: np.ndarray
    transition: np.ndarray
    impact: np.ndarray
    shock_covariance: np.ndarray
    observed: np.ndarray
    mean: np.ndarray
    error_covariance: np.ndarray
    units: np.ndarray
    initial_variance: float = 0.0
    unit_roots: UnitRoots | None = None
    # By observable, the slope of a trend that the data still hold, and that filters expect to be taken out.
    slopes: np.ndarray = field(default_factory=lambda: np.zeros(1))
    shock_scales: np.ndarray | None = None

    def scales(self, periods: int) -> np.ndarray:
        """[periods, shocks]: the factors on the shocks' standard deviations."""
        scales = np.ones((periods, len(self.shock_covariance)))
        if self.shock_scales is not None:
            scales[: len(self.shock_scales)] = self.shock_scales[:periods]
        return scales

    @property
    def noise(self) -> np.ndarray:
        """The covariance of impact e_t, at scales of one."""
        return self.impact @ self.shock_covariance @ self.impact.T

    def noises(self, periods: int) -> np.ndarray:
        """[periods, z, z]: the covariance of impact e_t in each period."""
        impacts = self.impact * self.scales(periods)[:, None, :]
        return impacts @ self.shock_covariance @ impacts.transpose(0, 2, 1)

    @property
    def diffuse(self) -> bool:
        """Whether some observable depends on the wholly unknown start of a unit root."""
        return bool(self.unit_roots and self.unit_roots.seen.size)

    @property
    def has_unknown_start(self) -> bool:
        """Whether a part of the first z is estimated apart from the recursions, by `filter.unknown_start`."""
        return self.diffuse or bool(self.vague.size)

    @property
    def first_covariance(self) -> np.ndarray:
        return self._first.covariance

    @property
    def vague(self) -> np.ndarray:
        """No columns, unless repeated roots near 1 make a stationary variance too large to filter."""
        return self._first.vague

    def typical_covariance(self) -> np.ndarray:
        """The stationary covariance of z; where unit roots are allowed, that after 40 periods of shocks.

        Both are at scales of one.
        """
        if self.initial_variance:
            return covariance_after(40, self.transition, self.noise)
        covariance, vague = self._first if self.shock_scales is None else self._stationary_start(None)
        return covariance + vague @ vague.T

    def unknown_directions(self, present: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Those of the first z that are estimated from the cells `present`, and a root of their precision."""
        seen = np.zeros((len(self.kept), 0))
        if self.unit_roots and self.diffuse:
            seen = self.unit_roots.seen_in(self.transition, self.observed, present)
        count = self.vague.shape[1]
        return np.hstack([seen, self.vague]), np.eye(count, seen.shape[1] + count, seen.shape[1])

    @cached_property
    def _first(self) -> _Start:
        size = len(self.kept)
        if self.initial_variance and not self.unit_roots:
            return _Start(self.initial_variance * np.eye(size), np.zeros((size, 0)))
        return self._stationary_start(None if self.shock_scales is None else self.scales(1)[0])

    def _stationary_start(self, last_scales: np.ndarray | None) -> _Start:
        """z after endless periods at scales of one, and then one period at `last_scales`, if given.

        But for unit roots, z = basis w, and w_t = transition w_{t-1} + shocks times standard normals.
        """
        root, size = root_in_units(self.shock_covariance), len(self.kept)
        if roots := self.unit_roots:
            basis, transition = roots.stationary, roots.coordinates @ self.transition @ roots.stationary
        else:
            basis, transition = np.diag(self.units), in_units(self.transition, self.units)

        def loadings(scales: np.ndarray | float) -> np.ndarray:
            shocks = self.impact * scales @ root
            return roots.coordinates @ shocks if roots else shocks / self.units[:, None]

        shocks, powers, first = loadings(1.0), squared_powers(transition), max(4, size.bit_length())
        early = _doubled(powers[:first], shocks @ shocks.T)
        covariance, vague = _doubled(powers[first:], early), np.zeros((len(transition), 0))
        if not (covariance.diagonal() <= VAGUE * np.maximum(early.diagonal(), 1e-24)).all():
            rest = np.linalg.qr((powers[first] @ covariance_root(powers, shocks)).T, mode="r")
            covariance, vague = early, np.transpose(rest)
        if last_scales is not None:
            shocks = loadings(last_scales)
            covariance, vague = transition @ covariance @ transition.T + shocks @ shocks.T, transition @ vague
        # Adding to an infinite variance changes nothing, and keeps the ordinary recursions regular.
        added = roots.seen @ roots.seen.T if roots else 0.0
        return _Start(basis @ covariance @ basis.T + added, basis @ vague)


def _doubled(powers: list[np.ndarray], covariance: np.ndarray) -> np.ndarray:
    """The sum of A^j `covariance` A'^j, over twice as many periods for each of A's `squared_powers`."""
    for power in powers:
        covariance = covariance + power @ covariance @ power.T
    return (covariance + covariance.T) / 2


def root_in_units(covariance: np.ndarray, units: np.ndarray | None = None) -> np.ndarray:
    """L with L L' = `covariance`, as accurate in small variables as in large ones.

    The units are by default the standard deviations.
    """
    if units is None:
        units = np.sqrt(np.where(covariance.diagonal() > 0, covariance.diagonal(), 1.0))
    return units[:, None] * symmetric_root(covariance / np.outer(units, units))


def covariance_after(periods: int, transition: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """The covariance that a known state has gained after `periods` of shocks."""
    covariance = noise
    for _ in range(periods - 1):
        covariance = transition @ covariance @ transition.T + noise
    return covariance


def simulate(
    system: StateSpace, periods: int, rng: np.random.Generator, earlier: np.ndarray | None = None
) -> np.ndarray:
    """Simulated data [periods, observables].

    The first z is drawn as the filter assumes, or follows on from the path `earlier` [periods before, z].
    """
    loadings = root_in_units(system.shock_covariance).T

    def moves(first: int, count: int) -> np.ndarray:
        shocks = rng.standard_normal((count, len(loadings))) @ loadings
        return shocks * system.scales(first + count)[first:] @ system.impact.T

    if earlier is None:
        root = np.hstack([root_in_units(system.first_covariance, system.units), system.vague])
        before, state = 0, root @ rng.standard_normal(root.shape[1])
    else:
        before, state = len(earlier), system.transition @ earlier[-1] + moves(len(earlier), 1)[0]
    errors = rng.standard_normal((periods, len(system.observed))) @ root_in_units(system.error_covariance).T
    data = system.mean + errors
    for row, move in zip(data, moves(before + 1, periods), strict=True):
        row += state[system.observed]
        state = system.transition @ state + move
    return data
