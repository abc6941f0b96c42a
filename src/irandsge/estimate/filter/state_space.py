"""A solved model as a linear Gaussian state space, one period a step."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.linalg import matrix_balance, schur, solve_discrete_lyapunov

from irandsge.errors import UserError
from irandsge.estimate.observed.trends import moving_slopes
from irandsge.estimate.options import FilterOptions
from irandsge.modfile.model import Model
from irandsge.solve.linear_algebra import squared_powers, symmetric_root
from irandsge.solve.messages import listing
from irandsge.solve.solution import Solution

UNIT_ROOT = 1 - 1e-6


@dataclass(frozen=True, eq=False)
class StateSpace:
    """z_t = transition z_{t-1} + impact e_t, and data_t = mean + z_t[observed] + error_t.

    z holds the solution's variables `kept`: its states and the observed ones, less their steady state.
    """

    kept: np.ndarray
    transition: np.ndarray
    impact: np.ndarray
    shock_covariance: np.ndarray
    observed: np.ndarray
    mean: np.ndarray
    error_covariance: np.ndarray
    initial_variance: float = 0.0
    # Under unit roots: orthonormal columns w for which w'z is stationary; and the directions of z whose
    # start is wholly unknown, as far as they reach an observable.
    stationary: np.ndarray | None = None
    diffuse: np.ndarray | None = None
    # By observable, the slope of a trend that the data still hold, and that `Problem.trend` takes from them.
    slopes: np.ndarray = field(default_factory=lambda: np.zeros(1))

    @property
    def noise(self) -> np.ndarray:
        return self.impact @ self.shock_covariance @ self.impact.T

    @cached_property
    def first_covariance(self) -> np.ndarray:
        """`initial_covariance`, several times faster, for what runs at each of a posterior's draws."""
        return self.initial_covariance(by_doubling=True)

    def initial_covariance(self, by_doubling: bool = False) -> np.ndarray:
        """Of z in the first period, before any data. The default method is a check on the compiled one."""
        solve = _summed_covariance if by_doubling else _stationary_covariance
        if (basis := self.stationary) is not None:
            inner = solve(basis.T @ self.transition @ basis, basis.T @ self.noise @ basis)
            covariance = basis @ inner @ basis.T
            if self.diffuse is not None:
                # Adding to an infinite variance changes nothing, and keeps the ordinary recursions regular.
                covariance += (self.noise.diagonal().max() or 1.0) * self.diffuse @ self.diffuse.T
            return covariance
        if self.initial_variance:
            return self.initial_variance * np.eye(len(self.kept))
        return solve(self.transition, self.noise)

    def typical_covariance(self) -> np.ndarray:
        """The stationary covariance of z; where unit roots are allowed, that after 40 periods of shocks."""
        if not self.initial_variance:
            return self.first_covariance
        covariance = noise = self.noise
        for _ in range(39):
            covariance = self.transition @ covariance @ self.transition.T + noise
        return covariance


def _summed_covariance(transition: np.ndarray, noise: np.ndarray) -> np.ndarray:
    covariance = noise
    for power in squared_powers(transition):
        covariance = covariance + power @ covariance @ power.T
    return (covariance + covariance.T) / 2


def _stationary_covariance(transition: np.ndarray, noise: np.ndarray) -> np.ndarray:
    if not len(transition):
        return noise
    with np.errstate(
        invalid="ignore"
    ):  # scipy casts the scales to integers, for a permutation that is unused
        balanced, (scales, _) = matrix_balance(transition, permute=False, separate=True)
    units = np.outer(scales, scales)
    noise = noise / units
    covariance = solve_discrete_lyapunov(balanced, noise, method="bilinear")
    # One step of refinement recovers the digits that roots near 1 or -1 cost.
    residual = balanced @ covariance @ balanced.T + noise - covariance
    covariance += solve_discrete_lyapunov(balanced, residual, method="bilinear")
    return units * (covariance + covariance.T) / 2


def seen_directions(system: StateSpace, directions: np.ndarray, present: np.ndarray) -> np.ndarray:
    """The combinations of `directions` of the first z that move some cell marked in `present`."""
    effects, moved = [np.zeros((1, directions.shape[1]))], directions
    for row in present:
        effects.append(moved[system.observed[row]])
        moved = system.transition @ moved
    _, values, right = np.linalg.svd(np.vstack(effects), full_matrices=False)
    return directions @ right[values > 1e-8 * max(1, values.max(initial=0))].T


def _split_at_unit_roots(system: StateSpace) -> StateSpace:
    states = np.abs(system.transition).max(axis=0) >= 1e-10
    _, basis, count = schur(
        system.transition, sort=lambda real, imaginary: np.hypot(real, imaginary) >= UNIT_ROOT
    )
    # The scale of an infinite variance shifts the likelihood by a constant. As in Dynare, the states set it.
    trends = basis[:, :count] @ np.linalg.pinv(np.asarray(np.linalg.qr(basis[states, :count], mode="r")))
    seen = seen_directions(system, trends, np.ones((count, len(system.observed)), dtype=bool))
    if not seen.size:
        return replace(system, stationary=basis[:, count:], initial_variance=0.0)
    return replace(system, stationary=basis[:, count:], diffuse=seen)


def _unit_root(model: Model, solution: Solution) -> UserError:
    roots, vectors = np.linalg.eig(solution.transition[np.ix_(solution.states, solution.states)])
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
    hidden_roots: bool = False,
) -> StateSpace:
    """Raises a UserError if the filter cannot start from this solution.

    With `hidden_roots`, a stationary start passes over unit roots that no observable depends on.
    """
    observed = np.array([solution.variables.index(name) for name in model.observables])
    kept = np.union1d(solution.states, observed).astype(int)
    largest = solution.largest_stable_root
    if largest >= options.stable_limit and not hidden_roots:
        raise _unit_root(model, solution)
    if np.linalg.eigvalsh(error_covariance)[0] < -1e-14 * error_covariance.max():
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
        initial_variance=options.initial_variance,
        slopes=np.array([slopes.get(name, 0.0) for name in model.observables]),
    )
    if options.lik_init == 2:
        return system
    if largest < UNIT_ROOT:
        return replace(system, initial_variance=0.0)
    system = _split_at_unit_roots(system)
    if system.diffuse is not None and not options.diffuse:
        raise _unit_root(model, solution)
    return system


def simulate(system: StateSpace, periods: int, rng: np.random.Generator) -> np.ndarray:
    """Simulated observables, [periods, observables], with z first drawn as the filter assumes."""
    state = symmetric_root(system.first_covariance) @ rng.standard_normal(len(system.kept))
    loading = system.impact @ symmetric_root(system.shock_covariance)
    errors = rng.standard_normal((periods, len(system.observed))) @ symmetric_root(system.error_covariance)
    data = system.mean + errors
    for row in data:
        row += state[system.observed]
        state = system.transition @ state + loading @ rng.standard_normal(loading.shape[1])
    return data
