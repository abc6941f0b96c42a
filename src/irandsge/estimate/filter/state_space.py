"""A solved model as a linear Gaussian state space, one period a step."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.linalg import solve_discrete_lyapunov

from irandsge.errors import UserError
from irandsge.estimate.filter.unit_roots import UNIT_ROOT, UnitRoots, split_at_unit_roots
from irandsge.estimate.kernels.layout_types import VAGUE
from irandsge.estimate.observed.trends import moving_slopes
from irandsge.estimate.options import FilterOptions
from irandsge.modfile.model import Model
from irandsge.solve.linear_algebra import covariance_root, squared_powers, symmetric_root
from irandsge.solve.messages import listing
from irandsge.solve.scaling import in_units
from irandsge.solve.solution import Solution


@dataclass(frozen=True, eq=False)
class StateSpace:
    """z_t = transition z_{t-1} + impact e_t, and data_t = mean + z_t[observed] + error_t.

    z holds the solution's variables `kept`: its states and the observed ones, less their steady state.
    `units` are their natural ones. The first z is the sum of three parts: one with `first_covariance`, the
    columns of `vague` times standard normals, and any directions that are `diffuse`.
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
    # By observable, the slope of a trend that the data still hold, and that `Problem.trend` takes from them.
    slopes: np.ndarray = field(default_factory=lambda: np.zeros(1))

    @property
    def noise(self) -> np.ndarray:
        return self.impact @ self.shock_covariance @ self.impact.T

    @property
    def diffuse(self) -> bool:
        """Whether some observable depends on the wholly unknown start of a unit root."""
        return bool(self.unit_roots and self.unit_roots.seen.size)

    @property
    def has_unknown_start(self) -> bool:
        """Whether a part of the first z is estimated apart from the recursions, as in `unknown_start`."""
        return self.diffuse or bool(self.vague.size)

    @property
    def first_covariance(self) -> np.ndarray:
        return self._start[0]

    @property
    def vague(self) -> np.ndarray:
        """No columns, unless repeated roots near 1 make a stationary variance too large to filter."""
        return self._start[1]

    def initial_covariance(self) -> np.ndarray:
        """`first_covariance` from the Lyapunov equation, as a check on the sums by doubling."""
        if self.vague.size or (self.initial_variance and not self.unit_roots):
            return self.first_covariance
        basis, transition, shocks = self._stationary_part
        return self._in_z(basis, _stationary_covariance(transition, shocks @ shocks.T))

    def typical_covariance(self) -> np.ndarray:
        """The stationary covariance of z; where unit roots are allowed, that after 40 periods of shocks."""
        if not self.initial_variance:
            return self.first_covariance + self.vague @ self.vague.T
        return covariance_after(40, self.transition, self.noise)

    def root_of(self, covariance: np.ndarray) -> np.ndarray:
        """L for which L L' is this covariance of z, as accurate in small variables as in large ones."""
        return root_in_units(covariance, self.units)

    @property
    def error_root(self) -> np.ndarray:
        return root_in_units(self.error_covariance)

    @property
    def shock_root(self) -> np.ndarray:
        return root_in_units(self.shock_covariance)

    @cached_property
    def _stationary_part(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """B, A and G, where z = B w but for unit roots, and w_t = A w_{t-1} + G times standard normals."""
        shocks = self.impact @ self.shock_root
        if roots := self.unit_roots:
            return (
                roots.stationary,
                roots.coordinates @ self.transition @ roots.stationary,
                roots.coordinates @ shocks,
            )
        return np.diag(self.units), in_units(self.transition, self.units), shocks / self.units[:, None]

    @cached_property
    def _start(self) -> tuple[np.ndarray, np.ndarray]:
        size = len(self.kept)
        if self.initial_variance and not self.unit_roots:
            return self.initial_variance * np.eye(size), np.zeros((size, 0))
        basis, transition, shocks = self._stationary_part
        powers, first = squared_powers(transition), max(4, size.bit_length())
        early = _summed_covariance(powers[:first], shocks @ shocks.T)
        whole = _summed_covariance(powers[first:], early)
        if (whole.diagonal() <= VAGUE * np.maximum(early.diagonal(), 1e-24)).all():
            return self._in_z(basis, whole), np.zeros((size, 0))
        rest = np.linalg.qr((powers[first] @ covariance_root(powers, shocks)).T, mode="r")
        return self._in_z(basis, early), basis @ np.transpose(rest)

    def _in_z(self, basis: np.ndarray, covariance: np.ndarray) -> np.ndarray:
        # Adding to an infinite variance changes nothing, and keeps the ordinary recursions regular.
        added = self.unit_roots.seen @ self.unit_roots.seen.T if self.unit_roots else 0.0
        return basis @ covariance @ basis.T + added

    def unknown_directions(self, present: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Those of the first z that are estimated from the cells `present`, and a root of their precision."""
        seen = np.zeros((len(self.kept), 0))
        if self.unit_roots and self.diffuse:
            seen = self.unit_roots.seen_in(self.transition, self.observed, present)
        count = self.vague.shape[1]
        return np.hstack([seen, self.vague]), np.eye(count, seen.shape[1] + count, seen.shape[1])


def root_in_units(covariance: np.ndarray, units: np.ndarray | None = None) -> np.ndarray:
    """L with L L' = `covariance`. The units are by default the standard deviations."""
    if units is None:
        units = np.sqrt(np.where(covariance.diagonal() > 0, covariance.diagonal(), 1.0))
    return units[:, None] * symmetric_root(covariance / np.outer(units, units))


def covariance_after(periods: int, transition: np.ndarray, noise: np.ndarray) -> np.ndarray:
    covariance = noise
    for _ in range(periods - 1):
        covariance = transition @ covariance @ transition.T + noise
    return covariance


def _summed_covariance(powers: Sequence[np.ndarray], covariance: np.ndarray) -> np.ndarray:
    for power in powers:
        covariance = covariance + power @ covariance @ power.T
    return (covariance + covariance.T) / 2


def _stationary_covariance(transition: np.ndarray, noise: np.ndarray) -> np.ndarray:
    if not len(transition):
        return noise
    covariance = solve_discrete_lyapunov(transition, noise, method="bilinear")
    # One step of refinement recovers the digits that roots near 1 or -1 cost.
    residual = transition @ covariance @ transition.T + noise - covariance
    covariance += solve_discrete_lyapunov(transition, residual, method="bilinear")
    return (covariance + covariance.T) / 2


def _unit_root(model: Model, solution: Solution) -> UserError:
    own = solution.transition[np.ix_(solution.states, solution.states)]
    roots, vectors = np.linalg.eig(in_units(own, solution.units[solution.states]))
    weights = np.abs(vectors[:, np.abs(roots) >= 1 - 1e-6]).max(axis=1)
    names = [solution.variables[i] for i in solution.states[weights > 1e-6]]
    return UserError(
        f"the model has a unit root, in {listing(names)}, so the filter has no stationary start",
        file=model.path,
        remedy="Write the model in growth rates or ratios, or give the estimation command diffuse_filter.",
    )


def state_space(
    model: Model,
    solution: Solution,
    error_covariance: np.ndarray,
    options: FilterOptions,
    sizes: Callable[[], np.ndarray | None],
    hidden_roots: bool = False,
) -> StateSpace:
    """Raises a UserError if the filter cannot start from this solution.

    `sizes` gives the `visible_sizes` of the solution's first variables, if they are known.
    With `hidden_roots`, a stationary start passes over unit roots that no observable depends on.
    """
    observed = np.array([solution.variables.index(name) for name in model.observables])
    kept = np.union1d(solution.states, observed).astype(int)
    largest = solution.largest_stable_root
    if largest >= options.stable_limit and not hidden_roots:
        raise _unit_root(model, solution)
    spreads = np.sqrt(np.where(error_covariance.diagonal() > 0, error_covariance.diagonal(), 1.0))
    if np.linalg.eigvalsh(error_covariance / np.outer(spreads, spreads))[0] < -1e-14:
        cause = "no measurement errors can have these correlations"
        raise UserError(cause, file=model.path, remedy="Make them consistent with one another.")
    slopes = moving_slopes(model, solution.parameters)
    system = StateSpace(
        kept=kept,
        transition=solution.transition[np.ix_(kept, kept)],
        impact=solution.impact[kept],
        shock_covariance=solution.shock_covariance,
        observed=np.searchsorted(kept, observed),
        mean=solution.steady_state[observed],
        error_covariance=error_covariance,
        units=solution.units[kept],
        initial_variance=options.initial_variance,
        slopes=np.array([slopes.get(name, 0.0) for name in model.observables]),
    )
    if options.lik_init == 2:
        return system
    if largest < UNIT_ROOT:
        return replace(system, initial_variance=0.0)
    known = solution.units if (found := sizes()) is None else found
    padded = np.append(known, np.full(len(solution.variables) - len(known), np.inf))
    roots = split_at_unit_roots(system.transition, system.observed, system.units, padded[kept])
    if not roots.seen.size:
        return replace(system, unit_roots=roots, initial_variance=0.0)
    if not options.diffuse:
        raise _unit_root(model, solution)
    return replace(system, unit_roots=roots)


def simulate(system: StateSpace, periods: int, rng: np.random.Generator) -> np.ndarray:
    """Simulated observables, [periods, observables], with z first drawn as the filter assumes."""
    first = np.hstack([system.root_of(system.first_covariance), system.vague])
    state, loading = first @ rng.standard_normal(first.shape[1]), system.impact @ system.shock_root
    errors = rng.standard_normal((periods, len(system.observed))) @ system.error_root.T
    data = system.mean + errors
    for row in data:
        row += state[system.observed]
        state = system.transition @ state + loading @ rng.standard_normal(loading.shape[1])
    return data
