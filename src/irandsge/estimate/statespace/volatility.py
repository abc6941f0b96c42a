"""The likelihood of a model whose shocks switch among levels of volatility."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from scipy.linalg import block_diag

from irandsge.base.names import kind_of, members
from irandsge.errors import UserError
from irandsge.estimate.kernels.layout import indices, make_runs, needed_by_block, structure_of
from irandsge.estimate.kernels.layout_types import Ladders, Runs, Status
from irandsge.estimate.likelihood import History, LastState, Smoothed, Sums
from irandsge.estimate.observed_model import ObservedModel
from irandsge.estimate.statespace import switching
from irandsge.estimate.statespace.likelihoods import (
    CompiledFilterLikelihood,
    CompiledLikelihood,
    as_smoothed,
    as_terms,
    in_variables,
    last_places,
    needs_general_solver,
    single_periods,
)
from irandsge.estimate.statespace.system import StateSpace, simulate
from irandsge.modfile.model import Model
from irandsge.solve.outlook.regimes import Regimes
from irandsge.solve.shocks import active_noises
from irandsge.solve.solution import Solution

_PARTS = ("spread", "rise", "fall", "leap")
_NO_GRADIENT = np.zeros(0)


def switching_likelihood(observed: ObservedModel) -> "SwitchingLikelihood":
    """Return the compiled likelihood, unless the model or its start needs the general solver."""
    general = needs_general_solver(observed) or observed.options.initial_variance
    return (SwitchingLikelihood if general else CompiledSwitchingLikelihood)(observed)


def regime_levels(model: Model) -> np.ndarray:
    """Return [regimes, ladders]: each regime's level on each ladder, counted from 0."""
    return indices(list(product(*(range(each.levels) for each in model.volatility))), len(model.volatility))


def switching_shocks(model: Model) -> list[str]:
    """Return the shocks that a ladder scales or shifts. Raises a UserError for one that cannot switch."""
    named = list(dict.fromkeys(x for each in model.volatility for x in (*each.shocks, *each.means)))
    active = active_noises(model, list(model.shocks))
    for name in (name for name in named if name not in active):
        cause = f"the shock '{name}' has no size, so its volatility cannot change"
        raise UserError(cause, file=model.path, remedy=f"Give 'stderr {name}' a value or a prior.")
    for name in (
        *(x for x, value in model.shock_values.items() if value),
        *(x.name for x in model.estimated),
    ):
        if kind_of(name) == "corr" and set(members(name)) & set(named):
            cause = f"a shock whose volatility changes cannot be correlated with another, as in '{name}'"
            raise UserError(cause, file=model.path, remedy="Write their common part as a shock of its own.")
    return named


class SwitchingLikelihood(CompiledFilterLikelihood):
    """The general solver and the compiled switching filter. It smooths and simulates in numpy."""

    def __init__(self, observed: ObservedModel) -> None:
        super().__init__(observed)
        model, shocks = observed.model, switching_shocks(observed.model)
        parts = [*_PARTS, *(f"mean_{shock}" for shock in shocks)]
        names = np.array([[each.parameters.get(part, "") for part in parts] for each in model.volatility])
        absent = [0.5 * (part == "leap") for part in parts]
        active = active_noises(model, list(model.shocks))
        self._shocks = [list(model.shocks).index(name) for name in shocks]
        self.ladders = Ladders(
            levels=regime_levels(model),
            scaled=indices([[x in each.shocks for x in shocks] for each in model.volatility], len(shocks)),
            values=np.array([list(map(model.parameter_values.get, row, absent)) for row in names], float),
            slots=indices(
                [(i, *at) for i, x in enumerate(observed.names) for at in np.argwhere(names == x)], 3
            ),
            noises=indices([active.index(name) for name in shocks]),
        )
        self._plain_runs: Runs | None = None
        self._bounded = [(i, part) for i, _, part in self.ladders.slots.tolist() if part < len(_PARTS)]

    def regimes(self, theta: np.ndarray, solution: Solution) -> Regimes:
        """Return the regimes at `theta`, with their stationary chances."""
        table, q, covariance = self._table(theta), len(self._shocks), solution.shock_covariance
        rows = table[:-1, : len(self.ladders.levels)]
        scales, means = np.ones((rows.shape[1], len(covariance))), np.zeros((rows.shape[1], len(covariance)))
        scales[:, self._shocks], means[:, self._shocks] = np.sqrt(rows[:q].T), rows[q : 2 * q].T
        return Regimes(scales, means * np.sqrt(covariance.diagonal()), rows[2 * q + 1 :], rows[2 * q])

    def smooth(self, theta: np.ndarray, sums: Sums = ()) -> Smoothed:
        return self._smooth(theta, *self._solve(theta), sums)[0]

    def draw_states(
        self, theta: np.ndarray, count: int, rng: np.random.Generator
    ) -> tuple[Smoothed, list[History]]:
        """The expected history, and draws in antithetic pairs along one drawn path of regimes."""
        solution, system, data = self._solve(theta)
        mean, regimes, filtered = self._smooth(theta, solution, system, data, ())
        path = switching.draw_regimes(filtered, regimes.transition, rng)
        paths = switching.draw_along(system, regimes, path, data, count, rng)
        last = replace(regimes, chances=np.eye(len(regimes.chances))[path[-1]])
        drawn = zip(in_variables(solution, system, paths), paths.shocks, strict=True)
        return mean, [History(solution, variables, shocks, regimes=last) for variables, shocks in drawn][
            :count
        ]

    def last_state(self, theta: np.ndarray, sums: Sums = ()) -> LastState:
        if sums:
            return self.smooth(theta, sums).last_state
        solution, system, data = self._solve(theta)
        _, moments, chances = self._run(
            self._table(theta), system, data, switching.proper_start(system, data)
        )
        places, regimes = (
            last_places(solution, system, 0),
            replace(self.regimes(theta, solution), chances=chances.copy()),
        )
        return LastState(solution, moments[-1, places], moments[np.ix_(places, places)], regimes)

    def simulate_forward(
        self, theta: np.ndarray, periods: int, rng: np.random.Generator, after: History | None = None
    ) -> np.ndarray:
        solution, system, _ = self._solve(theta)
        regimes, first = (
            (after and after.regimes) or self.regimes(theta, solution),
            len(after.shocks) if after else 0,
        )
        # With a history, one period stands for all of it.
        path = np.append(np.zeros(1 if after else 0, int), regimes.path(rng.random(periods)))
        scaled, drift = switching.along(system, regimes, path)
        data = simulate(scaled, periods, rng, after.variables[-1:, system.kept] if after else None)
        trend = np.outer(self.observed.dates(periods)[first : first + periods], system.slopes)
        return data + drift.states[0, -periods:][:, system.observed] + trend

    def _smooth(
        self, theta: np.ndarray, solution: Solution, system: StateSpace, data: np.ndarray, sums: Sums
    ) -> tuple[Smoothed, Regimes, np.ndarray]:
        """Return the expected history, the regimes, and their filtered chances."""
        regimes, start = self.regimes(theta, solution), switching.proper_start(system, data)
        terms = as_terms(solution, system, len(data), sums)
        filtered = switching.switching_filter(system, regimes, data, start, terms)
        smoothed = replace(
            as_smoothed(solution, system, switching.switching_smoother(system, start, filtered), terms),
            regimes=replace(regimes, chances=filtered.chances[-1]),
            chances=switching.smoothed_chances(filtered.chances, regimes.transition),
        )
        return smoothed, regimes, filtered.chances

    def _solve(self, theta: np.ndarray) -> tuple[Solution, StateSpace, np.ndarray]:
        if name := self._out_of_range(self.observed.vector(theta)):
            raise UserError(
                f"{name} is out of range: a spread cannot be negative, and the rest lie between 0 and 1"
            )
        return super()._solve(theta)

    def _out_of_range(self, theta: np.ndarray) -> str | None:
        outside = (i for i, part in self._bounded if not (0 < theta[i] < 1 if part else theta[i] >= 0))
        return next((self.observed.names[i] for i in outside), None)

    def _filter(self, theta: np.ndarray, system: StateSpace, data: np.ndarray) -> float:
        """Under an unknown start: the exact normal density, times what the regimes add from a wide one."""
        try:
            table, start = self._table(theta), switching.proper_start(system, data)
        except np.linalg.LinAlgError:
            return -np.inf
        value = self._run(table, system, data, start)[0]
        if not system.has_unknown_start or value == -np.inf:
            return value
        q = len(self._shocks)
        table[:q], table[q : 2 * q] = 1.0, 0.0
        return super()._filter(theta, system, data) + value - self._run(table, system, data, start)[0]

    def _table(self, theta: np.ndarray) -> np.ndarray:
        arguments = (self.observed.vector(theta), self.ladders)
        return np.asarray(_compiled("regime_table", *arguments)(*arguments))

    def _run(
        self, table: np.ndarray, system: StateSpace, data: np.ndarray, start: switching.Start
    ) -> tuple[float, np.ndarray, np.ndarray]:
        """Return the results of the compiled filter."""
        size, shocks = len(system.kept), self._shocks
        read = np.hstack([np.eye(size)[:, system.observed], np.eye(size)])
        errors, base = (
            block_diag(system.error_covariance, np.zeros((size, size))),
            system.shock_covariance.copy(),
        )
        base[shocks, shocks] *= table[: len(shocks), : len(self.ladders.levels)].min(axis=1) / 2
        impact, sizes = system.impact.T @ read, np.sqrt(system.shock_covariance.diagonal()[shocks, None])
        matrices = (
            np.vstack([system.transition.T @ read, sizes * impact[shocks]]),
            np.vstack([impact.T @ base @ impact + errors, np.zeros(len(errors))]),
            np.vstack([read.T @ start.covariance(system) @ read + errors, start.mean @ read]),
        )
        blocks = single_periods(data - system.mean, self.observed.options.presample)
        if self._plain_runs is None:
            everything = np.ones((len(data) + 1, size), bool)
            self._plain_runs = make_runs(blocks, everything, len(shocks), np.arange(len(shocks)))
        arguments = (
            blocks,
            self._plain_runs,
            *(np.array(x, order="C") for x in matrices),
            table,
            self.ladders,
        )
        return _compiled("filter_matrices", *arguments)(*arguments)


class CompiledSwitchingLikelihood(CompiledLikelihood, SwitchingLikelihood):
    """Solver, switching filter and gradient in machine code."""

    def evaluate(
        self, theta: np.ndarray, gradient: np.ndarray = _NO_GRADIENT, generic: bool = True
    ) -> tuple[int, float]:
        return self._evaluate(theta, gradient, solve_only=False)

    def status(self, theta: np.ndarray) -> int:
        return self._evaluate(theta, _NO_GRADIENT, solve_only=True)[0]

    def _evaluate(self, theta: np.ndarray, gradient: np.ndarray, solve_only: bool) -> tuple[int, float]:
        if self._out_of_range(theta := self.observed.vector(theta)):
            return Status.UNDECIDED, -np.inf
        return self._kernel(theta, *self.observed.layout, self._runs, self.ladders, gradient, solve_only)

    @cached_property
    def _runs(self) -> Runs:
        (equations, _, blocks), observed = self.observed.layout, self.observed
        needed = needed_by_block(structure_of(observed.program, observed.options).reach, blocks)
        return make_runs(blocks, needed, equations.n_noises, self.ladders.noises)

    @cached_property
    def _kernel(self) -> Callable[..., tuple[int, float]]:
        fixed = (*self.observed.layout, self._runs, self.ladders)
        return _compiled("log_likelihood", _NO_GRADIENT, *fixed, _NO_GRADIENT, True)


def _compiled(name: str, *example: object) -> Callable[..., Any]:
    from irandsge.estimate.kernels import jit, switching

    return jit.compiled(getattr(switching, name), *example)
