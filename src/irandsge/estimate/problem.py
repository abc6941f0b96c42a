"""A model, its priors and its data: the posterior density that mode searches and samplers work on."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from irandsge.errors import UserError, did_you_mean
from irandsge.estimate.filter.fast_filter import fast_log_likelihood
from irandsge.estimate.filter.kalman import reference_log_likelihood
from irandsge.estimate.filter.state_space import StateSpace, covariance_after, simulate, state_space
from irandsge.estimate.filter.unit_roots import visible_sizes
from irandsge.estimate.kernels.layout import Layout, example_layout, make_layout
from irandsge.estimate.kernels.layout_types import Status
from irandsge.estimate.observed.observations import Data, load_observations
from irandsge.estimate.observed.trends import moving_slopes, trend_dates
from irandsge.estimate.options import filter_options
from irandsge.estimate.priors import Prior, make_prior, prior_notices, prior_table
from irandsge.estimate.restrictions import is_restricted, log_restrictions, restriction_notices
from irandsge.modfile.load import load_model
from irandsge.modfile.model import EstimatedParameter, Model
from irandsge.solve.compile.program import Program, compile_model
from irandsge.solve.perturbation.linearisation import linearise
from irandsge.solve.shocks import noise_covariance, shock_covariance
from irandsge.solve.solution import Solution, in_logs, solve_around
from irandsge.solve.steady.steady_state import SteadyState, among_many, steady_state_from

_NO_GRADIENT = np.zeros(0)


class Kernels(NamedTuple):
    log_prior: Callable[..., float]
    log_likelihood: Callable[..., tuple[int, float]]
    numerical_steady_state: Callable[..., tuple[int, np.ndarray]]


def compile_kernels() -> Kernels:
    """From the cache if they are there. Only this imports numba."""
    from irandsge.estimate.kernels import cache, entry

    theta, layout = np.zeros(0), example_layout()
    return Kernels(
        cache.compiled(entry.log_prior, theta, prior_table([]), theta),
        cache.compiled(entry.log_likelihood, theta, *layout, theta, True),
        cache.compiled(entry.numerical_steady_state, theta, layout.equations),
    )


class Problem:
    """Densities are pure functions of `theta`, and minus infinity where undefined.

    `theta` is an array in the order of `names`, or a mapping or pandas Series, which is matched by name.
    `data` is [periods, observables] with NaN where missing, after any logging and demeaning. As in Dynare,
    top-level assignments are not redone when an estimated parameter moves.
    """

    def __init__(
        self,
        model: Model,
        data: np.ndarray,
        periods: Sequence[str] | None = None,
        program: Program | None = None,
    ) -> None:
        _require_observables(model)
        self.model = model
        self.program = program or compile_model(model)
        self.options = filter_options(model)
        self.observables = model.observables
        if hasattr(data, "columns"):  # a DataFrame, whose order of columns means nothing
            data = data[list(self.observables)]
        self.data = np.array(data, dtype=np.float64).reshape(len(data), len(self.observables))
        self.periods = tuple(periods or (str(i + 1) for i in range(len(data))))
        # What `prefilter` took from each observable.
        self.data_means: dict[str, float] = {}
        self.names = tuple(each.name for each in model.estimated)
        self.priors = tuple(make_prior(each, self.options.prior_trunc) for each in model.estimated)
        self._table = prior_table(self.priors)
        self.lower, self.upper = self._table[:, -2].copy(), self._table[:, -1].copy()
        self.notices = [*model.notices, *prior_notices(model.estimated), *restriction_notices(model)]
        assigned = {**model.parameter_values, **model.shock_values}
        # The values that the file assigns outside estimated_params; NaN where it gives none.
        self.calibrated = np.array([assigned.get(name, np.nan) for name in self.names])
        self.initial = np.array(
            list(map(_initial_value, model.estimated, self.priors, self.calibrated)), float
        )
        if self.options.presample >= len(self.data):
            cause = f"presample={self.options.presample} leaves none of the {len(self.data)} periods"
            raise UserError(cause, file=model.path, remedy="Lower it, or supply more data.")

    def with_data(self, data: np.ndarray, periods: Sequence[str] | None = None) -> "Problem":
        return Problem(self.model, data, periods, self.program)

    def log_prior(self, theta: np.ndarray) -> float:
        return self._kernels.log_prior(self._vector(theta), self._table, _NO_GRADIENT)

    def log_likelihood(self, theta: np.ndarray) -> float:
        status, value = self.evaluate(theta)
        return self._solved_in_python(theta) if status == Status.UNDECIDED else value

    def log_posterior(self, theta: np.ndarray) -> float:
        prior = self.log_prior(theta)
        return prior + self.log_likelihood(theta) if prior > -np.inf else prior

    def log_restriction(self, theta: np.ndarray) -> float:
        """What the model adds to the log prior: minus infinity where it has no solution that the filter can
        start from, or breaks a restriction; else the value of any prior function.
        """
        status, _ = self.evaluate(theta)
        if status != Status.UNDECIDED:
            return 0.0 if status in (Status.OK, Status.SINGULAR_FORECAST) else -np.inf
        try:
            with np.errstate(all="ignore"):
                solution = self.solution(theta)
                self.state_space(theta, solution)
                return log_restrictions(self.model, solution)
        except UserError:
            return -np.inf

    def with_gradient(self, theta: np.ndarray, generic: bool = False) -> tuple[float, np.ndarray]:
        """The log posterior and its exact derivatives, which are NaN where the compiled code has none.

        `generic` promises that no coefficient of the model vanishes by chance, and saves some time.
        """
        theta, gradient = self._vector(theta), np.zeros(len(self.names))
        value = self._kernels.log_prior(theta, self._table, gradient)
        if value > -np.inf and self._is_compiled:
            status, likelihood = self._kernels.log_likelihood(theta, *self.layout, gradient, generic)
            if status != Status.UNDECIDED:
                return value + likelihood, gradient if status == Status.OK else gradient * np.nan
        return value + self._solved_in_python(theta) if value > -np.inf else value, gradient * np.nan

    def evaluate(self, theta: np.ndarray, layout: Layout | None = None) -> tuple[int, float]:
        """(Status, log-likelihood) from the compiled code alone."""
        if not self._is_compiled:
            return Status.UNDECIDED, -np.inf
        return self._kernels.log_likelihood(self._vector(theta), *(layout or self.layout), _NO_GRADIENT, True)

    def reference_log_likelihood(self, theta: np.ndarray) -> float:
        """The same number by another route, far slower: the QZ solver and the textbook filter."""
        return self._solved_in_python(theta, textbook=True)

    def _solved_in_python(self, theta: np.ndarray, textbook: bool = False) -> float:
        # A compiled model comes here too seldom to repay compiling a second filter.
        density = reference_log_likelihood if textbook or self._is_compiled else fast_log_likelihood
        try:
            with np.errstate(all="ignore"):
                solution = self.solution(theta)
                restricted, system = log_restrictions(self.model, solution), self.state_space(theta, solution)
                data = self.data - self.trend(system)
                return restricted + density(system, data, self.options.presample)
        except UserError:
            return -np.inf

    def values(self, theta: np.ndarray) -> dict[str, float]:
        return dict(zip(self.names, self._vector(theta).tolist(), strict=True))

    def solution(self, theta: np.ndarray) -> Solution:
        """In logs under loglinear. Raises a UserError that says why, if there is none."""
        covariance = shock_covariance(self.model, self.values(theta))
        solution = solve_around(self.program, self._steady_state(theta), covariance)
        return in_logs(self.model, solution) if self.options.loglinear else solution

    def _steady_state(self, theta: np.ndarray) -> SteadyState:
        values, program = self.values(theta), self.program
        guess, resting = program.starting_values()
        if self.anchor:
            status, found = self._kernels.numerical_steady_state(self._vector(theta), self.layout.equations)
            if status == Status.NO_STEADY_STATE:
                cause = "the steady state at the initial values is lost on the way to these values"
                raise UserError(cause, file=self.model.path, remedy="If one exists, add steady_state_model.")
            guess = found if status == Status.OK else self.anchor.values
        return steady_state_from(program, program.parameter_vector(values), guess, resting)

    def state_space(self, theta: np.ndarray, solution: Solution | None = None) -> StateSpace:
        solution = solution or self.solution(theta)
        errors, hidden = self._error_covariance(theta), self.has_hidden_roots
        return state_space(self.model, solution, errors, self.options, lambda: self._visible_sizes, hidden)

    def _error_covariance(self, theta: np.ndarray) -> np.ndarray:
        return noise_covariance({**self.model.shock_values, **self.values(theta)}, self.observables)

    @cached_property
    def _visible_sizes(self) -> np.ndarray | None:
        """At the initial values, or else the file's, so that all draws agree on which unit roots are seen."""
        observed = [self.program.variables.index(name) for name in self.observables]
        for theta in (self.initial, np.where(np.isnan(self.calibrated), self.initial, self.calibrated)):
            with suppress(UserError), np.errstate(all="ignore"):
                at = Problem.solution(self, theta)
                noise, moves = at.impact @ at.shock_covariance @ at.impact.T, np.zeros(len(at.units))
                variances = covariance_after(8, at.transition, noise).diagonal()[observed]
                moves[observed] = np.sqrt(np.abs(variances) + self._error_covariance(theta).diagonal())
                linear = linearise(self.program, self._steady_state(theta), at.shock_covariance)
                return at.units * visible_sizes(linear, moves * (moves > at.rounding) / at.units)
        return None

    def dates(self, horizon: int = 0) -> np.ndarray:
        """What a trend's slope multiplies, in the sample and after it."""
        return trend_dates(self.options, len(self.data), horizon)

    def trend(self, system: StateSpace) -> np.ndarray:
        """[periods, observables]: the part of `data` that is a trend with an estimated slope."""
        return np.outer(self.dates(), system.slopes)

    def levels(self, solution: Solution, horizon: int = 0) -> np.ndarray:
        """[periods + horizon, variable]: the steady state, plus the data's means and trends."""
        names = list(self.model.variables)
        slopes = self.model.observation_trends | moving_slopes(self.model, solution.parameters)
        centre = solution.steady_state[: len(names)] + [self.data_means.get(name, 0.0) for name in names]
        return centre + np.outer(self.dates(horizon), [slopes.get(name, 0.0) for name in names])

    def failure(self, theta: np.ndarray) -> str | None:
        """Why the posterior density is zero at `theta`, or None if it is not."""
        for (name, value), prior in zip(self.values(theta).items(), self.priors, strict=True):
            if prior.logpdf(value) == -np.inf:
                return f"{name} = {value:g} is outside its prior ({prior.lower:g} to {prior.upper:g})"
        if self.log_likelihood(theta) > -np.inf:
            return None
        try:
            self.state_space(theta)
            log_restrictions(self.model, self.solution(theta))
        except UserError as error:
            return str(error)
        return "some combination of the observables has no forecast error, so the data have no density"

    def simulate(self, theta: np.ndarray, periods: int, rng: np.random.Generator) -> np.ndarray:
        """Complete simulated data, [periods, observables], in the form that `with_data` takes."""
        return simulate(self.state_space(theta), periods, rng)

    @cached_property
    def anchor(self) -> SteadyState | None:
        """Where every draw's numerical steady state starts, so that none depends on the draw before."""
        if not self.model.steady_state_model:
            for values in (self.values(self.initial), None):
                with suppress(UserError):
                    program = self.program
                    found = steady_state_from(
                        program, program.parameter_vector(values), *program.starting_values()
                    )
                    # Stored chains rest on the point at which the search ends, so only newer filters move it.
                    return among_many(program, found, hold=self.options.diffuse)
        return None

    @cached_property
    def has_hidden_roots(self) -> bool:
        """Whether a stationary start meets unit roots, at the initial values, that reach no observable."""
        if self.options.lik_init == 1:
            with suppress(UserError), np.errstate(all="ignore"):
                errors = np.zeros((len(self.observables),) * 2)
                solution = self.solution(self.initial)
                state_space(self.model, solution, errors, self.options, lambda: self._visible_sizes, True)
                return solution.largest_stable_root >= self.options.stable_limit
        return False

    @cached_property
    def layout(self) -> Layout:
        return make_layout(self.program, self.data, self.options, self.anchor)

    @cached_property
    def _is_compiled(self) -> bool:
        return not (self.options.diffuse or _needs_python(self.model) or self.has_hidden_roots)

    @cached_property
    def _kernels(self) -> Kernels:
        return compile_kernels()

    def _by_name(self, values: Any) -> list[float]:
        given = list(values.keys())
        for name in (each for each in given if each not in self.names or given.count(each) > 1):
            cause = f"'{name}' is {'given twice' if name in self.names else 'not an estimated parameter'}"
            raise UserError(
                cause, file=self.model.path, remedy=did_you_mean(str(name), set(self.names) - {name})
            )
        if missing := [name for name in self.names if name not in given]:
            raise UserError(f"there is no value for {', '.join(missing)}", file=self.model.path)
        return [values[name] for name in self.names]

    def _vector(self, theta: Any) -> np.ndarray:
        if hasattr(theta, "items") and any(isinstance(name, str) for name, _ in theta.items()):
            theta = self._by_name(theta)
        vector = np.array(theta, dtype=np.float64)
        if vector.shape != self.initial.shape:
            raise ValueError(
                f"expected {len(self.names)} parameter values, got an array of shape {vector.shape}"
            )
        return vector


def _needs_python(model: Model) -> bool:
    """Whether it has a feature that the compiled likelihood lacks."""
    return bool(
        model.steady_function or model.static_equations or model.moving_trends or is_restricted(model)
    )


def _initial_value(estimated: EstimatedParameter, prior: Prior, calibrated: float) -> float:
    """Dynare's choice: the line's own value, else the mean as written there."""
    if estimated.initial is not None:
        return estimated.initial
    if estimated.prior is None:
        return calibrated
    return prior.mean if estimated.prior.mean is None else estimated.prior.mean


def _require_observables(model: Model) -> None:
    if not model.observables:
        raise UserError(
            "no variable is observed", file=model.path, remedy="List the observables after varobs."
        )


def load_problem(
    mod: Path,
    data: "Data | None" = None,
    defines: Mapping[str, str | int | float | bool] | None = None,
    overrides: Mapping[str, float] | None = None,
) -> Problem:
    """`data`, a file or a DataFrame, takes the place of the datafile of the model's estimation command."""
    return problem_of(load_model(Path(mod), defines, overrides, for_estimation=True), data)


def problem_of(model: Model, data: "Data | None" = None) -> Problem:
    _require_observables(model)
    table = load_observations(model, filter_options(model), data)
    problem = Problem(model, table.values, table.periods)
    problem.notices += table.notices
    problem.data_means = table.means
    return problem
