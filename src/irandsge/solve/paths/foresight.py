"""The perfect-foresight problem that a file sets with initval, endval, histval and shocks."""

from dataclasses import dataclass, replace

import numpy as np

from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError
from irandsge.modfile.expression import Number, Operation, symbols
from irandsge.modfile.model import Equation, Model
from irandsge.modfile.parse.source import error_at
from irandsge.solve.compile.program import Program, compile_model, mcp_bound
from irandsge.solve.paths.transition import Transition, solve_transition
from irandsge.solve.perturbation.first_order import linearise
from irandsge.solve.policy.planner import with_policy
from irandsge.solve.scaling import Scaling
from irandsge.solve.steady.steady_state import SteadyState, steady_state_from


def with_bounds(model: Model, scaling: Scaling) -> Model:
    """The model with its bounds: for a residual F, `x > a` gives min(F, x - a) = 0, and `x < a` the max.

    F is put in the units of x by the model's `scaling`, which moves no solution.
    """

    def bounded(equation: Equation, weight: float) -> Equation:
        if "mcp" not in equation.tags:
            return equation
        if not (bound := mcp_bound(model, equation)):
            raise error_at(
                equation.place, "an mcp tag must compare a variable with a number", "Write mcp='r > 0'."
            )
        distance = Operation("-", bound.args)
        factor = Number(float(weight * scaling.units[list(model.variables).index(symbols(bound)[0].name)]))
        residual = Operation("*", (factor, Operation("-", (equation.left, equation.right))))
        return replace(
            equation,
            left=Operation("min" if bound.name == ">" else "max", (residual, distance)),
            right=Number(0.0),
        )

    return replace(model, equations=tuple(map(bounded, model.equations, scaling.weights)), linear=False)


MOST_UNKNOWNS = 5_000_000


@dataclass(frozen=True, eq=False)
class ForesightPath:
    """`values` is [T + 2, variable], from period 0. `steady` is at the final exogenous values."""

    variables: tuple[str, ...]
    values: np.ndarray
    parameters: dict[str, float]
    steady: SteadyState | None
    notices: tuple[Notice, ...]


def perfect_foresight(model: Model, periods: int) -> ForesightPath:
    model = with_policy(model)
    program = compile_model(model, certain=True)
    _check_horizon(program, periods)
    parameters = program.parameter_vector()
    notices: list[Notice] = []

    def settle(given: dict[str, float], solve: bool) -> tuple[np.ndarray, np.ndarray, SteadyState | None]:
        y, e = program.vectors(given)
        if not solve:
            return _with_auxiliaries(program, parameters, y, e), e, None
        steady = steady_state_from(program, parameters, y, e)
        notices.extend(each for each in steady.notices if each not in notices)
        return steady.values, e, steady

    initial, _, steady = terminal, terminal_shocks, _ = settle(model.initval, model.steady_after_initval)
    parameters = steady.parameter_vector if steady else parameters
    if model.endval or model.steady_after_endval:
        carried = model.initval | dict(zip(program.variables, initial.tolist(), strict=True))
        terminal, terminal_shocks, steady = settle(carried | model.endval, model.steady_after_endval)
        parameters = steady.parameter_vector if steady else parameters
    if model.histval:
        initial = _history(program)

    shocks = np.tile(terminal_shocks, (periods, 1))
    for each in model.dated_shocks:
        shocks[each.first - 1 : each.last, program.shocks.index(each.shock)] = each.value
    problem = Transition(program, parameters, initial, terminal, shocks, terminal_shocks)
    # As in Dynare, the bounds hold along the path, and the steady states know nothing of them.
    if model.command and model.command.options.get("lmmcp"):
        problem = replace(problem, program=compile_model(with_bounds(model, problem.scaling), certain=True))
    try:
        values = solve_transition(problem)
    except UserError:
        if steady:
            linearise(program, steady)  # if equations are redundant, its error names them
        raise

    if steady:
        notices += _unsettled(problem, values)
    else:
        steady = _steady_state_if_any(program, parameters, terminal, terminal_shocks)
        notices.append(
            notice(
                "terminal_values_as_given",
                "No steady command follows the last initval or endval block, so its values end the path "
                "as they are, whether or not they are a steady state.",
            )
        )
    named = dict(zip(program.parameters, parameters.tolist(), strict=True))
    return ForesightPath(program.variables, values, named, steady, tuple(notices))


def distance_left(problem: Transition, values: np.ndarray) -> np.ndarray:
    """Each declared variable's last distance from its terminal value, as a share of its largest."""
    declared = slice(problem.program.n_declared)
    distances = np.abs(values - values[-1])[:, declared]
    floor = np.maximum(1e-8 * problem.units[declared], np.finfo(float).tiny)
    return distances[-2] / np.maximum(distances[1:].max(axis=0), floor)


def _unsettled(problem: Transition, values: np.ndarray) -> list[Notice]:
    """A notice if the path is still far from its final steady state when the horizon cuts it off."""
    left = distance_left(problem, values)
    if left.max() <= 0.01:
        return []
    return [
        notice(
            "horizon_short",
            "In period {periods}, the last, {variable} is still {share}% of its largest distance from the "
            "final steady state. A longer horizon may change the path.",
            periods=len(values) - 2,
            variable=problem.program.variables[left.argmax()],
            share=f"{100 * left.max():.0f}",
        )
    ]


def _check_horizon(program: Program, periods: int) -> None:
    model = program.model
    where = f"line {model.command.place.line}" if model.command else None
    most = MOST_UNKNOWNS // len(program.variables)
    if not 1 <= periods <= most:
        cause = f"perfect foresight on this model needs between 1 and {most} periods, not {periods}"
        raise UserError(cause, file=model.path, place=where, remedy="Set the periods option.")
    for each in model.dated_shocks:
        if each.first < 1 or each.last > periods:
            date = each.first if each.first < 1 else each.last
            cause = f"{each.shock} has a value in period {date}, outside the path's periods 1 to {periods}"
            raise UserError(cause, file=model.path, place=where, remedy="Raise periods, or move the shock.")


def _with_auxiliaries(program: Program, parameters: np.ndarray, y: np.ndarray, e: np.ndarray) -> np.ndarray:
    return program.auxiliary(np.concatenate([parameters, y, e]))[len(parameters) :]


def _history(program: Program) -> np.ndarray:
    """Period 0 from histval, in which the auxiliary `x[-1]` is x in period -1, and so on."""
    given = {}
    for (name, period), value in program.model.histval.items():
        given[name if period == 0 and name not in program.shocks else f"{name}[{period}]"] = value
    return program.vectors(given)[0]


def _steady_state_if_any(
    program: Program, parameters: np.ndarray, guess: np.ndarray, shocks: np.ndarray
) -> SteadyState | None:
    try:
        return steady_state_from(program, parameters, guess, shocks)
    except UserError:
        return None  # a path between given ends does not need one
