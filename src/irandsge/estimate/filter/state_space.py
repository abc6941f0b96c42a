"""A solved model as a linear Gaussian state space, one period a step."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import matrix_balance, solve_discrete_lyapunov

from irandsge.errors import UserError
from irandsge.estimate.options import FilterOptions
from irandsge.modfile.model import Model
from irandsge.solve.messages import listing
from irandsge.solve.solution import Solution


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

    @property
    def noise(self) -> np.ndarray:
        return self.impact @ self.shock_covariance @ self.impact.T

    def initial_covariance(self) -> np.ndarray:
        """Of z in the first period, before any data."""
        if self.initial_variance:
            return self.initial_variance * np.eye(len(self.kept))
        balanced, (scales, _) = matrix_balance(self.transition, permute=False, separate=True)
        units = np.outer(scales, scales)
        noise = self.noise / units
        covariance = solve_discrete_lyapunov(balanced, noise, method="bilinear")
        # One step of refinement recovers the digits that roots near 1 or -1 cost.
        residual = balanced @ covariance @ balanced.T + noise - covariance
        covariance += solve_discrete_lyapunov(balanced, residual, method="bilinear")
        return units * (covariance + covariance.T) / 2

    def typical_covariance(self) -> np.ndarray:
        """The stationary covariance of z; where unit roots are allowed, that after 40 periods of shocks."""
        if not self.initial_variance:
            return self.initial_covariance()
        covariance = noise = self.noise
        for _ in range(39):
            covariance = self.transition @ covariance @ self.transition.T + noise
        return covariance


def _unit_root(model: Model, solution: Solution) -> UserError:
    roots, vectors = np.linalg.eig(solution.transition[np.ix_(solution.states, solution.states)])
    weights = np.abs(vectors[:, np.abs(roots) >= 1 - 1e-6]).max(axis=1)
    names = [solution.variables[i] for i in solution.states[weights > 1e-6]]
    return UserError(
        f"the model has a unit root, in {listing(names)}, so the filter has no stationary start",
        file=model.path,
        remedy="Write the model in growth rates or ratios, or give the estimation command lik_init=2.",
    )


def state_space(
    model: Model, solution: Solution, error_covariance: np.ndarray, options: FilterOptions
) -> StateSpace:
    """Raises a UserError if the filter cannot start from this solution."""
    observed = np.array([solution.variables.index(name) for name in model.observables])
    kept = np.union1d(solution.states, observed).astype(int)
    if solution.largest_stable_root >= options.stable_limit:
        raise _unit_root(model, solution)
    if np.linalg.eigvalsh(error_covariance)[0] < -1e-14 * error_covariance.max():
        cause = "no measurement errors can have these correlations"
        raise UserError(cause, file=model.path, remedy="Make them consistent with one another.")
    return StateSpace(
        kept=kept,
        transition=solution.transition[np.ix_(kept, kept)],
        impact=solution.impact[kept],
        shock_covariance=solution.shock_covariance,
        observed=np.searchsorted(kept, observed),
        mean=solution.steady_state[observed],
        error_covariance=error_covariance,
        initial_variance=options.initial_variance,
    )


def symmetric_root(covariance: np.ndarray) -> np.ndarray:
    """The symmetric square root, which also exists for a singular covariance."""
    values, vectors = np.linalg.eigh(covariance)
    return (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T


def simulate(system: StateSpace, periods: int, rng: np.random.Generator) -> np.ndarray:
    """Simulated observables, [periods, observables], with z first drawn as the filter assumes."""
    state = symmetric_root(system.initial_covariance()) @ rng.standard_normal(len(system.kept))
    loading = system.impact @ symmetric_root(system.shock_covariance)
    errors = rng.standard_normal((periods, len(system.observed))) @ symmetric_root(system.error_covariance)
    data = system.mean + errors
    for row in data:
        row += state[system.observed]
        state = system.transition @ state + loading @ rng.standard_normal(loading.shape[1])
    return data
