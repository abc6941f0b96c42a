"""Dynare's `stoch_simul`: a perturbation solution, at the order and with the options of the file."""

from dataclasses import dataclass, replace

import numpy as np

from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError
from irandsge.modfile.model import Model
from irandsge.solve.compile.program import Program, compile_model
from irandsge.solve.messages import equation_label, error_in_equation
from irandsge.solve.moments import Moments, filtered_moments, unconditional_moments
from irandsge.solve.perturbation.decision_rules import DecisionRules
from irandsge.solve.perturbation.second_order import (
    SecondOrder,
    pruned_mean,
    pruned_responses,
    with_pruned_variance,
)
from irandsge.solve.perturbation.third_order import ThirdOrder, with_third_order_variance
from irandsge.solve.policy.planner import find_steady_state, with_policy
from irandsge.solve.responses import impulse_responses
from irandsge.solve.shocks import shock_covariance, shock_factor
from irandsge.solve.solution import Solution, in_logs, refuse_path_past_kinks, solve_around
from irandsge.solve.spectral import hp_squared_gain
from irandsge.solve.steady.steady_state import SteadyState

DEFAULT_PERIODS = 40
_SECOND_BY_DEFAULT = ("stoch_simul", "ramsey_policy")
MOST_RESPONSE_ROWS = 50_000_000


@dataclass(frozen=True, eq=False)
class Perturbation:
    """`steady` is in levels; `first` is in logs under loglinear. `smoothing` is 0 without an HP filter."""

    model: Model
    order: int
    periods: int
    smoothing: float
    in_logs: bool
    variance_order: int
    steady: SteadyState
    first: Solution
    second: SecondOrder | None
    moments: Moments
    rules: DecisionRules
    notices: list[Notice]
    third: ThirdOrder | None = None

    def responses(self, periods: int) -> np.ndarray:
        """[shock, variable, period]; above order 1, the mean over histories."""
        periods = _periods(self.model, periods)
        if self.second is None:
            return impulse_responses(self.first, periods)
        return pruned_responses(self.second, periods) + (self.third.responses(periods) if self.third else 0)

    def simulate(
        self, innovations: np.ndarray, start: np.ndarray | None = None, *, ignore_kinks: bool = False
    ) -> np.ndarray:
        """[period, variable] in levels, for standard normal [period, shock].

        `start` holds the states' deviations in period 0. Orders 2 and 3 are pruned, and cannot explode.
        """
        first, second = self.first, self.second
        slopes = np.hstack([first.transition[:, first.states], first.impact])
        linear, correction, cubic = np.zeros((3, len(first.variables)))
        linear[first.states] = 0 if start is None else start
        paths = np.tile(linear, (len(innovations) + 1, 1))
        draws = innovations @ shock_factor(first.shock_covariance).T
        for path, shocks in zip(paths[1:], draws, strict=True):
            point = np.concatenate([linear[first.states], shocks])
            linear = slopes @ point
            if self.third:
                cubic = first.transition @ cubic + self.third.push(point, correction[first.states])
            if second:
                correction = (
                    first.transition @ correction + (second.at(point[:, None])[:, 0] + second.risk) / 2
                )
            path[:] = linear + correction + cubic
        if not ignore_kinks:
            refuse_path_past_kinks(first, paths, draws, "the simulation")
        declared = (first.steady_state + paths[1:])[:, : first.n_declared]
        return np.exp(declared) if self.in_logs else declared


def stoch_simul(model: Model, order: int | None = None, periods: int | None = None) -> Perturbation:
    """Solve by perturbation. `order` and `periods`, the horizon of the responses, override the file."""
    model = with_policy(model)
    options = model.command.options if model.command else {}
    order, periods = _order(model, order), _periods(model, periods)
    smoothing = float(options.get("hp_filter", 0))
    if smoothing < 0:
        raise _refusal(model, f"hp_filter must be positive, not {smoothing:g}", "Use 1600 for quarters.")

    program = compile_model(model)
    if model.linear and len(program.hessian.rows):
        row = int(program.hessian.rows[0])
        cause = f"the model is declared linear, but {equation_label(program, row)} is not"
        raise error_in_equation(program, row, cause, "Correct the equation, or drop the linear option.")
    steady = find_steady_state(model, program=program)
    solution = solve_around(program, steady, shock_covariance(model))
    if options.get("loglinear"):
        solution = in_logs(model, solution)
    moments = (
        filtered_moments(solution, hp_squared_gain(smoothing))
        if smoothing
        else unconditional_moments(solution)
    )
    second = SecondOrder(program, steady, solution) if order >= 2 else None
    third = ThirdOrder(program, steady, second) if second and order == 3 else None
    pruned_variance = bool(second and (third or options.get("pruning")) and not smoothing)
    if second:
        moments = replace(moments, mean=pruned_mean(second))
        if pruned_variance:
            moments = (
                with_third_order_variance(third, moments) if third else with_pruned_variance(second, moments)
            )
    rules = DecisionRules(model, solution, second, third)
    notices = [*steady.notices, *_caveats(program, solution, moments), *rules.notices]
    in_logarithms, variance_order = bool(options.get("loglinear")), order if pruned_variance else 1
    return Perturbation(
        model,
        order,
        periods,
        smoothing,
        in_logarithms,
        variance_order,
        steady,
        solution,
        second,
        moments,
        rules,
        notices,
        third,
    )


def _order(model: Model, requested: int | None) -> int:
    """The order. As in Dynare, stoch_simul means 2 unless it says otherwise, and a linear model 1."""
    command = model.command
    order = requested
    if order is None:
        order = int(command.options.get("order", 2)) if command and command.name in _SECOND_BY_DEFAULT else 1
    if model.linear and order >= 1:
        return 1
    if order not in ((1, 2) if model.planner else (1, 2, 3)):
        remedy = "Pass --order 2 or --order 1 to solve the same file at that order."
        raise _refusal(model, f"perturbation at order {order} is not supported", remedy)
    if order >= 2 and command and command.options.get("loglinear"):
        raise _refusal(model, "loglinear works at order 1 only", "Add order=1, or pass --order 1.")
    return order


def _periods(model: Model, requested: int | None) -> int:
    options = model.command.options if model.command else {}
    periods = int(options.get("irf", DEFAULT_PERIODS)) if requested is None else requested
    most = MOST_RESPONSE_ROWS // max(1, len(model.variables) * len(model.shocks))
    if not 0 <= periods <= most:
        cause = f"this model's responses can have between 0 and {most} periods, not {periods}"
        raise _refusal(model, cause, "Change the irf option, or pass --periods.")
    return periods


def _refusal(model: Model, cause: str, remedy: str) -> UserError:
    if model.command is None:
        return UserError(cause, file=model.path, remedy=remedy)
    place = model.command.place
    return UserError(cause, file=place.file, place=f"line {place.line}", remedy=remedy)


def _caveats(program: Program, solution: Solution, moments: Moments) -> list[Notice]:
    model, notices = program.model, []
    if kinked := dict.fromkeys(program.gaps.owners):
        template = (
            "Perturbation ignores the kinks (max, min, abs, sign or a comparison) in {equations}: "
            "the branch that holds at the steady state is taken to hold always."
        )
        titles = [*(each.name for each in model.equations), *program.variables[program.n_declared :]]
        names = [owner if isinstance(owner, str) else titles[owner] for owner in kinked]
        notices.append(notice("kinks_ignored", template, equations=", ".join(names)))
    if undefined := [
        name for name, mean in zip(model.variables, moments.mean, strict=False) if np.isnan(mean)
    ]:
        template = "Because of a unit root, some moments of {variables} do not exist; their cells are empty."
        notices.append(notice("unit_root", template, variables=", ".join(undefined)))
    if silent := [
        name
        for name, variance in zip(model.shocks, solution.shock_covariance.diagonal(), strict=True)
        if not variance and name not in model.deterministic
    ]:
        template = "The shocks block gives {shocks} no variance, so the responses are zero."
        notices.append(notice("shock_without_variance", template, shocks=", ".join(silent)))
    return notices
