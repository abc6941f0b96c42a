"""A model beside its data: from a vector of estimated parameters to the solution and its state space."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from irandsge.errors import UserError, did_you_mean
from irandsge.estimate.kernels.layout import Layout, make_layout
from irandsge.estimate.kernels.layout_types import Status
from irandsge.estimate.observed.trends import moving_slopes, trend_dates
from irandsge.estimate.options import filter_options
from irandsge.estimate.priors import initial_value
from irandsge.estimate.statespace.system import (
    UNIT_ROOT,
    StateSpace,
    covariance_after,
    split_at_unit_roots,
    visible_sizes,
)
from irandsge.modfile.model import Model
from irandsge.solve.compile.program import Program, compile_model
from irandsge.solve.messages import listing
from irandsge.solve.perturbation.first_order import linearise
from irandsge.solve.scaling import in_units
from irandsge.solve.shocks import noise_covariance, shock_covariance
from irandsge.solve.solution import Solution, in_logs, solve_around
from irandsge.solve.steady.steady_state import SteadyState, among_many, steady_state_from


class ObservedModel:
    """What every likelihood of a model file is built on. It knows no filter.

    `theta` is an array in the order of `names`, or a mapping or pandas Series, which is matched by name.
    `data` is [periods, observables] with NaN where missing, after any logging and demeaning. As in Dynare,
    top-level assignments are not redone when an estimated parameter moves.
    """

    def __init__(
        self, model: Model, data: np.ndarray, periods: Sequence[str] | None, program: Program | None
    ) -> None:
        require_observables(model)
        self.model, self.program = model, program or compile_model(model)
        self.options, self.observables = filter_options(model), model.observables
        if hasattr(data, "columns"):  # a DataFrame, whose order of columns means nothing
            data = data[list(self.observables)]
        self.data = np.array(data, dtype=np.float64).reshape(len(data), len(self.observables))
        self.periods = tuple(periods or (str(i + 1) for i in range(len(data))))
        # What `prefilter` took from each observable.
        self.data_means: dict[str, float] = {}
        self.names = tuple(entry.name for entry in model.estimated)
        assigned = {**model.parameter_values, **model.shock_values}
        # The values that the file assigns outside estimated_params; NaN where it gives none.
        self.calibrated = np.array([assigned.get(name, np.nan) for name in self.names])
        self.initial = np.array(list(map(initial_value, model.estimated, self.calibrated)), float)
        self._last_system: tuple[bytes, StateSpace] | None = None
        if self.options.presample >= len(self.data):
            cause = f"presample={self.options.presample} leaves none of the {len(self.data)} periods"
            raise UserError(cause, file=model.path, remedy="Lower it, or supply more data.")

    def vector(self, theta: Any) -> np.ndarray:
        """`theta` as a new array of floats, in the order of `names`."""
        if hasattr(theta, "items") and any(isinstance(name, str) for name, _ in theta.items()):
            theta = self._by_name(theta)
        vector = np.array(theta, dtype=np.float64)
        if vector.shape != self.initial.shape:
            raise ValueError(
                f"expected {len(self.names)} parameter values, got an array of shape {vector.shape}"
            )
        return vector

    def values(self, theta: np.ndarray) -> dict[str, float]:
        return dict(zip(self.names, self.vector(theta).tolist(), strict=True))

    def solution(self, theta: np.ndarray) -> Solution:
        """The first-order solution, in logs under loglinear. Raises a UserError that says why, if none."""
        covariance = shock_covariance(self.model, self.values(theta))
        solution = solve_around(self.program, self._steady_state(theta), covariance)
        return in_logs(self.model, solution) if self.options.loglinear else solution

    def state_space(self, theta: np.ndarray, solution: Solution | None = None) -> StateSpace:
        """The system of `solution`, or of that at `theta`. Raises a UserError if no filter can start."""
        if solution:
            return self._system(solution, self._error_covariance(theta), self.has_hidden_roots)
        # The last is kept, so that asking several things of one draw solves it once.
        key = self.vector(theta).tobytes()
        if not self._last_system or self._last_system[0] != key:
            self._last_system = key, self.state_space(theta, self.solution(theta))
        return self._last_system[1]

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

    @cached_property
    def anchor(self) -> SteadyState | None:
        """Where every draw's numerical steady state starts, so that none depends on the draw before."""
        program = self.program
        for values in () if self.model.steady_state_model else (self.values(self.initial), None):
            with suppress(UserError):
                steady = steady_state_from(
                    program, program.parameter_vector(values), *program.starting_values()
                )
                # Stored chains rest on the point at which the search ends, so only newer filters move it.
                return among_many(program, steady, hold=self.options.diffuse)
        return None

    @cached_property
    def has_hidden_roots(self) -> bool:
        """Whether a stationary start meets unit roots, at the initial values, that reach no observable."""
        if self.options.lik_init == 1:
            with suppress(UserError), np.errstate(all="ignore"):
                solution = self.solution(self.initial)
                self._system(solution, np.zeros((len(self.observables),) * 2), hidden_roots=True)
                return solution.largest_stable_root >= self.options.stable_limit
        return False

    @cached_property
    def layout(self) -> Layout:
        """The model and the data as the kernels read them."""
        return make_layout(self.program, self.data, self.options, self.anchor)

    def _steady_state(self, theta: np.ndarray) -> SteadyState:
        program = self.program
        guess, resting = program.starting_values()
        if self.anchor:
            status, followed = self._follow_steady_state(self.vector(theta), self.layout.equations)
            if status == Status.NO_STEADY_STATE:
                cause = "the steady state at the initial values is lost on the way to these values"
                raise UserError(cause, file=self.model.path, remedy="If one exists, add steady_state_model.")
            guess = followed if status == Status.OK else self.anchor.values
        return steady_state_from(program, program.parameter_vector(self.values(theta)), guess, resting)

    @cached_property
    def _follow_steady_state(self) -> Callable[..., tuple[int, np.ndarray]]:
        from irandsge.estimate.kernels import entry, jit

        return jit.compiled(entry.numerical_steady_state, np.zeros(0), self.layout.equations)

    def _error_covariance(self, theta: np.ndarray) -> np.ndarray:
        return noise_covariance({**self.model.shock_values, **self.values(theta)}, self.observables)

    def _system(self, solution: Solution, error_covariance: np.ndarray, hidden_roots: bool) -> StateSpace:
        """The state space. With `hidden_roots`, a stationary start passes over unseen unit roots."""
        model, options, largest = self.model, self.options, solution.largest_stable_root
        observed = np.array([solution.variables.index(name) for name in self.observables])
        kept = np.union1d(solution.states, observed).astype(int)
        if largest >= options.stable_limit and not hidden_roots:
            raise _unit_root_error(model, solution)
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
            initial_variance=options.initial_variance if options.lik_init == 2 else 0.0,
            slopes=np.array([slopes.get(name, 0.0) for name in self.observables]),
        )
        if options.lik_init == 2 or largest < UNIT_ROOT:
            return system
        sizes = solution.units if self._visible_sizes is None else self._visible_sizes
        sizes = np.append(sizes, np.full(len(solution.variables) - len(sizes), np.inf))
        roots = split_at_unit_roots(system.transition, system.observed, system.units, sizes[kept])
        if roots.seen.size and not options.diffuse:
            raise _unit_root_error(model, solution)
        return replace(
            system, unit_roots=roots, initial_variance=options.initial_variance * bool(roots.seen.size)
        )

    @cached_property
    def _visible_sizes(self) -> np.ndarray | None:
        """`visible_sizes` at the initial values, or the file's, so that all draws see the same unit roots."""
        observed = [self.program.variables.index(name) for name in self.observables]
        for theta in (self.initial, np.where(np.isnan(self.calibrated), self.initial, self.calibrated)):
            with suppress(UserError), np.errstate(all="ignore"):
                at = ObservedModel.solution(self, theta)
                noise, moves = at.impact @ at.shock_covariance @ at.impact.T, np.zeros(len(at.units))
                variances = covariance_after(8, at.transition, noise).diagonal()[observed]
                moves[observed] = np.sqrt(np.abs(variances) + self._error_covariance(theta).diagonal())
                linear = linearise(self.program, self._steady_state(theta), at.shock_covariance)
                return at.units * visible_sizes(linear, moves * (moves > at.rounding) / at.units)
        return None

    def _by_name(self, values: Any) -> list[float]:
        given = list(values.keys())
        for name in (key for key in given if key not in self.names or given.count(key) > 1):
            cause = f"'{name}' is {'given twice' if name in self.names else 'not an estimated parameter'}"
            remedy = did_you_mean(str(name), set(self.names) - {name})
            raise UserError(cause, file=self.model.path, remedy=remedy)
        if missing := [name for name in self.names if name not in given]:
            raise UserError(f"there is no value for {', '.join(missing)}", file=self.model.path)
        return [values[name] for name in self.names]


def require_observables(model: Model) -> None:
    if not model.observables:
        raise UserError(
            "no variable is observed", file=model.path, remedy="List the observables after varobs."
        )


def _unit_root_error(model: Model, solution: Solution) -> UserError:
    own = solution.transition[np.ix_(solution.states, solution.states)]
    roots, vectors = np.linalg.eig(in_units(own, solution.units[solution.states]))
    weights = np.abs(vectors[:, np.abs(roots) >= 1 - 1e-6]).max(axis=1)
    names = [solution.variables[i] for i in solution.states[weights > 1e-6]]
    return UserError(
        f"the model has a unit root, in {listing(names)}, so the filter has no stationary start",
        file=model.path,
        remedy="Write the model in growth rates or ratios, or give the estimation command diffuse_filter.",
    )
