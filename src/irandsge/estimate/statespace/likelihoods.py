"""Three ways to the same Gaussian likelihood, each with more of the work in machine code.

Only their densities differ: all smooth and simulate in numpy. Nothing imports numba until a density is
needed.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.linalg import block_diag

from irandsge.errors import UserError
from irandsge.estimate.kernels.layout import indices
from irandsge.estimate.kernels.layout_types import Blocks, Status
from irandsge.estimate.likelihood import History, LastState, Likelihood, Smoothed, Sums
from irandsge.estimate.observed_model import ObservedModel
from irandsge.estimate.restrictions import is_restricted, log_restrictions
from irandsge.estimate.statespace import filter as kalman
from irandsge.estimate.statespace.smoother import Paths, Smoothing, simulation_smoother, smooth
from irandsge.estimate.statespace.system import StateSpace, simulate
from irandsge.solve.solution import Solution

_NO_GRADIENT = np.zeros(0)


def fastest_likelihood(observed: ObservedModel) -> Likelihood:
    """The compiled likelihood, unless the model has a feature that only the general solver handles."""
    return (CompiledFilterLikelihood if needs_general_solver(observed) else CompiledLikelihood)(observed)


def needs_general_solver(observed: ObservedModel) -> bool:
    model = observed.model
    general = model.steady_function or model.static_equations or model.moving_trends or is_restricted(model)
    return bool(general or observed.options.diffuse or observed.has_hidden_roots)


class KalmanLikelihood(Likelihood):
    """The general solver and the plain filter: the check on the others."""

    _whiten = staticmethod(kalman.whiten)

    def __init__(self, observed: ObservedModel) -> None:
        self.observed = observed

    def log_density(self, theta: np.ndarray) -> float:
        try:
            with np.errstate(all="ignore"):
                solution, system, data = self._solve(theta)
                restriction = log_restrictions(self.observed.model, solution)
                return restriction + self._filter(theta, system, data)
        except UserError:
            return -np.inf

    def log_restriction(self, theta: np.ndarray) -> float:
        try:
            with np.errstate(all="ignore"):
                return log_restrictions(self.observed.model, self._solve(theta)[0])
        except UserError:
            return -np.inf

    def failure(self, theta: np.ndarray) -> str:
        try:
            log_restrictions(self.observed.model, self._solve(theta)[0])
        except UserError as error:
            return str(error)
        return "some combination of the observables has no forecast error, so the data have no density"

    def smooth(self, theta: np.ndarray, sums: Sums = ()) -> Smoothed:
        solution, system, data = self._solve(theta)
        terms = as_terms(solution, system, len(data), sums)
        return as_smoothed(solution, system, smooth(system, data[None], terms), terms)

    def draw_states(
        self, theta: np.ndarray, count: int, rng: np.random.Generator
    ) -> tuple[Smoothed, list[History]]:
        """The expected history, and draws in antithetic pairs: each error is used with both signs."""
        solution, system, data = self._solve(theta)
        smoothing, errors = simulation_smoother(system, data, -(-count // 2), rng)
        mean = as_smoothed(solution, system, smoothing, as_terms(solution, system, len(data), ()))
        draws = [
            History(solution, mean.variables + sign * variables, mean.shocks + sign * shocks)
            for variables, shocks in zip(in_variables(solution, system, errors), errors.shocks, strict=True)
            for sign in (1, -1)
        ]
        return mean, draws[:count]

    def last_state(self, theta: np.ndarray, sums: Sums = ()) -> LastState:
        solution, system, data = self._solve(theta)
        mean, covariance = kalman.last_state(system, data, as_terms(solution, system, len(data), sums))
        places = last_places(solution, system, len(sums))
        return LastState(solution, mean[places], covariance[np.ix_(places, places)])

    def simulate_forward(
        self, theta: np.ndarray, periods: int, rng: np.random.Generator, after: History | None = None
    ) -> np.ndarray:
        system, first = self.observed.state_space(theta), len(after.shocks) if after else 0
        data = simulate(system, periods, rng, after.variables[:, system.kept] if after else None)
        return data + np.outer(self.observed.dates(periods)[first : first + periods], system.slopes)

    def _solve(self, theta: np.ndarray) -> tuple[Solution, StateSpace, np.ndarray]:
        """The solution, its system, and the data less their estimated trends. Raises a UserError if none."""
        solution = self.observed.solution(theta)
        system = self.observed.state_space(theta, solution)
        return solution, system, self.observed.data - self.observed.trend(system)

    def _filter(self, theta: np.ndarray, system: StateSpace, data: np.ndarray) -> float:
        return kalman.log_likelihood(system, data, self.observed.options.presample, self._whiten)


def single_periods(deviations: np.ndarray, presample: int = 0) -> Blocks:
    """The data [periods, observables] in blocks of one period, for a system that is given as matrices."""
    count, none = deviations.shape[1], indices([])
    table = np.zeros((count, 3), np.int64)
    return Blocks(
        1, 0, none, table, none, table, np.array(deviations, order="C"), presample * count, False, 0.0
    )


def compiled_whiten(
    system: StateSpace, data: np.ndarray, effects: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """`filter.whiten` by the compiled filter, for one sample and shocks of constant size."""
    from irandsge.estimate.kernels import entry, jit

    (deviations,), size = data - system.mean, len(system.kept)
    # A block is one period. It takes z, and gives the observables and the next z.
    loadings = np.hstack([np.eye(size)[:, system.observed], system.transition.T])
    noises = block_diag(system.error_covariance, system.noise)
    blocks = single_periods(deviations)
    starts = np.pad(effects.T, [(0, 1), (0, 0)])
    matrices = (loadings, noises, system.first_covariance, starts)
    arguments = (blocks, *(np.array(x, dtype=np.float64, order="C") for x in matrices))
    status, errors, log_deviations = jit.compiled(entry.whiten, *arguments)(*arguments)
    if status != Status.OK:
        raise np.linalg.LinAlgError("Matrix is not positive definite")
    return errors, log_deviations


class CompiledFilterLikelihood(KalmanLikelihood):
    """The general solver and the compiled filter. It has no gradient."""

    _whiten = staticmethod(compiled_whiten)


class CompiledLikelihood(KalmanLikelihood):
    """Solver, filter and gradient in machine code. The few draws that it cannot decide go the plain way."""

    def evaluate(
        self, theta: np.ndarray, gradient: np.ndarray = _NO_GRADIENT, generic: bool = True
    ) -> tuple[int, float]:
        """(Status, log-likelihood) from the compiled code alone, which adds the derivatives to `gradient`."""
        return self._kernel(self.observed.vector(theta), *self.observed.layout, gradient, generic)

    def status(self, theta: np.ndarray) -> int:
        return self.evaluate(theta)[0]

    def log_density(self, theta: np.ndarray) -> float:
        status, value = self.evaluate(theta)
        return super().log_density(theta) if status == Status.UNDECIDED else value

    def with_gradient(self, theta: np.ndarray, generic: bool = False) -> tuple[float, np.ndarray]:
        gradient = np.zeros(len(self.observed.names))
        status, value = self.evaluate(theta, gradient, generic)
        if status == Status.OK:
            return value, gradient
        return super().log_density(theta) if status == Status.UNDECIDED else value, gradient * np.nan

    def log_restriction(self, theta: np.ndarray) -> float:
        status = self.status(theta)
        if status == Status.UNDECIDED:
            return super().log_restriction(theta)
        return 0.0 if status in (Status.OK, Status.SINGULAR_FORECAST) else -np.inf

    def rules_out(self, theta: np.ndarray) -> bool:
        return self.status(theta) not in (Status.OK, Status.UNDECIDED, Status.SINGULAR_FORECAST)

    @cached_property
    def _kernel(self) -> Callable[..., tuple[int, float]]:
        from irandsge.estimate.kernels import entry, jit

        return jit.compiled(entry.log_likelihood, _NO_GRADIENT, *self.observed.layout, _NO_GRADIENT, True)


def as_terms(solution: Solution, system: StateSpace, periods: int, sums: Sums) -> np.ndarray:
    """`sums` as the filter takes them: [periods, sums, z]."""
    names, terms = (
        [solution.variables[i] for i in system.kept],
        np.zeros((periods, len(sums), len(system.kept))),
    )
    for number, weights in enumerate(sums):
        for name, by_period in weights.items():
            terms[:, number, names.index(name)] = by_period
    return terms


def last_places(solution: Solution, system: StateSpace, sums: int) -> np.ndarray:
    """Where the solution's states, and then the sums, are in the filter's last moments."""
    return np.append(np.searchsorted(system.kept, solution.states), len(system.kept) + np.arange(sums))


def in_variables(solution: Solution, system: StateSpace, paths: Paths) -> np.ndarray:
    """[samples, periods, variables]. Those outside z follow from the states of the period before."""
    variables = (
        paths.states[:, :-1] @ solution.transition[:, system.kept].T + paths.shocks @ solution.impact.T
    )
    variables[..., system.kept] = paths.states[:, 1:]
    return variables


def as_smoothed(solution: Solution, system: StateSpace, smoothing: Smoothing, terms: np.ndarray) -> Smoothed:
    """The one sample of `smoothing`, in the solution's variables."""
    paths, places = smoothing.paths, last_places(solution, system, terms.shape[1])
    return Smoothed(
        solution,
        variables=in_variables(solution, system, paths)[0],
        shocks=paths.shocks[0],
        measurement_errors=smoothing.measurement_errors[0],
        last_covariance=smoothing.last_covariance[np.ix_(places, places)],
        sums=np.einsum("tij,tj->i", terms, paths.states[0, 1:]),
    )
