"""Lasting changes of policy, compared by welfare along their perfect-foresight transitions.

The economy starts at the baseline's steady state. Every parameter keeps the value it has there, also those
that steady_state_model backs out from targets, and one is changed by surprise. With u_t the utility in
period t = 0 ... T-1 and u_new that of the new steady state,

    W = sum_t beta^t u_t + beta^T u_new / (1 - beta),

and the gain is the percentage rise in baseline consumption that gives a utility of (1 - beta) W.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from irandsge.analyses.transitions.settings import Welfare
from irandsge.base.notices import notice
from irandsge.errors import UserError, did_you_mean
from irandsge.modfile.model import Model
from irandsge.results.analysis import AnalysisResult, result_of, table_of
from irandsge.solve.compile.path_formula import PathFormula
from irandsge.solve.compile.program import Program, compile_model
from irandsge.solve.linear_algebra import reciprocal_condition
from irandsge.solve.paths.foresight import MOST_UNKNOWNS, distance_left
from irandsge.solve.paths.transition import Transition, solve_transition
from irandsge.solve.perturbation.first_order import linearise, solve_first_order
from irandsge.solve.policy.planner import find_steady_state
from irandsge.solve.shocks import shock_covariance
from irandsge.solve.solution import solve_around
from irandsge.solve.steady.static_system import StaticSystem
from irandsge.solve.steady.steady_state import SteadyState, numerical_steady_state

# The share of a variable's move, discounted to the first period, that the horizon may cut off.
_SETTLED = 1e-6


@dataclass(frozen=True)
class Outcome:
    """Gains by measure, in percent of consumption. Without a path they are NaN, and `failure` says why."""

    parameter: str
    value: float
    gains: dict[str, float]
    steady_state_gains: dict[str, float]
    flags: tuple[str, ...]
    failure: str = ""


class Comparison:
    def __init__(self, model: Model, settings: Welfare) -> None:
        self.settings = settings
        self.program = program = compile_model(model, certain=True)
        self.baseline = baseline = find_steady_state(model, program=program)
        self.utilities = {
            name: PathFormula(each.utility, f"welfare.measures.{name}.utility", model, baseline)
            for name, each in settings.measures.items()
        }
        self.conditions = {
            name: PathFormula(each.when, f"welfare.flags.{name}.when", model, baseline)
            for name, each in settings.flags.items()
        }
        self._discount = PathFormula(settings.discount, "welfare.discount", model, baseline)
        self.discount = self._discount.at_rest(baseline.values, baseline.parameter_vector)
        self._check_settings()
        self._rounding = solve_around(program, baseline, shock_covariance(model)).rounding
        _check_baseline(program, baseline)

    def outcomes(self) -> Iterator[Outcome]:
        for parameter, values in self.settings.policies.items():
            for value in values:
                yield self.outcome(parameter, value)

    def outcome(self, parameter: str, value: float) -> Outcome:
        program, baseline = self.program, self.baseline
        stage = "no_steady_state"
        try:
            steady = _move_steady_state(program, baseline, parameter, value)
            stage = "no_unique_solution"
            solve_first_order(linearise(program, steady))
            stage = "no_path"
            parameters, path = steady.parameter_vector, self._transition(steady)
        except UserError as error:
            unknown = dict.fromkeys(self.utilities, np.nan)
            return Outcome(parameter, value, unknown, unknown, (stage,), error.cause)

        flags = [
            name for name, condition in self.conditions.items() if condition.along(path, parameters).any()
        ]
        # Without shocks nothing then moves, whatever the policy does to fluctuations.
        if value != baseline.parameters[parameter] and np.allclose(
            path, baseline.values, 1e-9, self._rounding
        ):
            flags.append("same_steady_state")
        # The last weight is that of the new steady state, which lasts for ever.
        weights = self.discount ** np.arange(len(path) - 1)
        weights[:-1] *= 1 - self.discount
        gains, steady_gains = {}, {}
        for name, utility in self.utilities.items():
            flow = utility.along(path, parameters)
            gains[name] = self._equivalent(utility, weights @ flow)
            steady_gains[name] = self._equivalent(utility, utility.at_rest(steady.values, parameters))
        if np.isnan([*gains.values(), *steady_gains.values()]).any():
            flags.append("undefined_utility")
        return Outcome(parameter, value, gains, steady_gains, tuple(flags))

    def _transition(self, steady: SteadyState) -> np.ndarray:
        """Return path[period, variable]. The horizon is doubled until the rest no longer counts."""
        periods, shocks = self.settings.periods, steady.shock_values
        while periods * len(steady.values) <= MOST_UNKNOWNS:
            calm = np.tile(shocks, (periods, 1))
            problem = Transition(
                self.program, steady.parameter_vector, self.baseline.values, steady.values, calm, shocks
            )
            path = solve_transition(problem)
            if distance_left(problem, path).max() * self.discount**periods <= _SETTLED:
                return path
            periods *= 2
        raise UserError(
            f"its transition needs {periods} periods, and a path may have {MOST_UNKNOWNS:,} unknowns"
        )

    def _equivalent(self, utility: PathFormula, target: float) -> float:
        """Return the percent more consumption that gives the baseline this utility; NaN if none does."""

        def excess(log_factor: float) -> float:
            return self._with_more_consumption(utility, log_factor) - target

        # Widen slowly: below some level (a subsistence need, say) utility may not exist.
        for reach in -np.sign(excess(0)) * 1e-3 * 1.2 ** np.arange(55):
            if excess(reach) * excess(0) <= 0:
                return 100 * float(np.expm1(brentq(excess, 0, reach, xtol=1e-14))) if reach else 0.0
        return np.nan

    def _with_more_consumption(self, utility: PathFormula, log_factor: float) -> float:
        values = self.baseline.values.copy()
        index = self.program.variables.index(self.settings.consumption)
        if self.settings.consumption_in_logs:
            values[index] += log_factor
        else:
            values[index] *= np.exp(log_factor)
        return utility.at_rest(values, self.baseline.parameter_vector)

    def _check_settings(self) -> None:
        settings, program, model = self.settings, self.program, self.program.model

        def refuse(key: str, cause: str, remedy: str) -> UserError:
            return UserError(cause, file=model.path, place=f"its setting welfare.{key}", remedy=remedy)

        if not 0 < self.discount < 1 or self._discount.names & model.variables.keys():
            cause = (
                f"the discount factor must be a constant between 0 and 1, but '{settings.discount}' is not"
            )
            raise refuse("discount", cause, "Give the households' discount factor, in the parameters.")
        if settings.consumption not in model.variables:
            remedy = did_you_mean(settings.consumption, model.variables)
            raise refuse("consumption", f"'{settings.consumption}' is not a variable", remedy)
        for name, utility in self.utilities.items():
            level = self._with_more_consumption(utility, 0)
            if not self._with_more_consumption(utility, 0.01) > level:
                cause = f"this utility is {level:.6g} at the baseline and does not rise with consumption"
                raise refuse(f"measures.{name}", cause, f"Write it in terms of {settings.consumption}.")
        for name in settings.policies:
            if name not in model.parameters:
                raise refuse("policies", f"'{name}' is not a parameter", did_you_mean(name, model.parameters))
            if name not in program.names_used:
                cause = f"'{name}' is in no equation, and parameters derived from it are frozen"
                raise refuse(
                    "policies", cause, "Use it in the model block, or vary a parameter that is there."
                )
            if any(name in each.names for each in (*self.utilities.values(), self._discount)):
                cause = f"'{name}' is part of the preferences, so welfare before and after cannot be compared"
                raise refuse("policies", cause, "Vary only parameters of policy or technology.")


def compare_policies(model: Model, settings: Welfare) -> AnalysisResult:
    """Return the gains in percent, with flags joined by `;`. `baseline` has the parameters' values before."""
    comparison = Comparison(model, settings)
    rows, notices = [], []
    for outcome in comparison.outcomes():
        policy = f"{outcome.parameter} = {outcome.value:g}"
        if outcome.failure:
            template = "There is no welfare figure for {policy}: {cause}"
            notices.append(notice("welfare_failed", template, policy=policy, cause=outcome.failure))
        if "same_steady_state" in outcome.flags:
            template = (
                "{policy} leaves the steady state as it is, so its gain without shocks is zero and says "
                "nothing of its merit. Rank such rules by second-order welfare."
            )
            notices.append(notice("welfare_same_steady_state", template, policy=policy))
        steady, flags = outcome.steady_state_gains, ";".join(outcome.flags)
        rows += [
            (outcome.parameter, outcome.value, x, gain, steady[x], flags) for x, gain in outcome.gains.items()
        ]
    baseline = {name: comparison.baseline.parameters[name] for name in settings.policies}
    table = table_of("parameter value measure gain steady_state_gain flag", rows)
    return result_of("welfare", {"welfare": table}, notices, baseline=baseline)


def _check_baseline(program: Program, baseline: SteadyState) -> None:
    """Raise unless the equations alone pin the steady state down, as they must with frozen parameters."""
    whole = StaticSystem(program, baseline.parameter_vector, baseline.shock_values).whole(baseline.values)
    scaling = whole.scaling(baseline.values)
    scaled = whole(baseline.values)[1] * scaling.weights[:, None] * scaling.units
    if reciprocal_condition(scaled) < 1e-13:
        free = program.variables[np.abs(np.linalg.svd(scaled)[2][-1]).argmax()]
        raise UserError(
            f"policies cannot be compared, because the equations leave the steady state of {free} open",
            file=program.model.path,
            remedy="Remove unit roots, and give each process's mean as a parameter, not as STEADY_STATE().",
        )


def _move_steady_state(program: Program, baseline: SteadyState, parameter: str, value: float) -> SteadyState:
    """Follow the steady state from the baseline in small steps, so as to stay on the same branch."""
    parameters, index = baseline.parameter_vector, program.parameters.index(parameter)
    start, steady, reached, stride = parameters[index], baseline, 0.0, 0.25
    while reached < 1:
        share = min(1.0, reached + stride)
        parameters[index] = value if share == 1 else start + share * (value - start)
        system = StaticSystem(program, parameters.copy(), baseline.shock_values)
        try:
            moved = numerical_steady_state(system, steady.values, restarts=False)
            if moved.notices:
                raise UserError("the steady state collapses or explodes on the way to this value")
            steady, reached = moved, share
        except UserError:
            stride /= 2
            if stride < 0.01:
                raise
    return steady
