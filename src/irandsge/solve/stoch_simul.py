"""Solve a model as its file asks, and write the results."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from irandsge._core.files import write_csv
from irandsge._core.notices import Notice, notice
from irandsge.errors import UserError
from irandsge.modfile.model import Model
from irandsge.results import solution as result_files
from irandsge.solve.compile.program import Program, compile_model
from irandsge.solve.filtered.spectrum import hp_squared_gain
from irandsge.solve.messages import equation_label, error_in_equation
from irandsge.solve.moments import Moments, filtered_moments, unconditional_moments
from irandsge.solve.perturbation.decision_rules import write_decision_rules
from irandsge.solve.perturbation.pruning import pruned_mean, pruned_responses, with_pruned_variance
from irandsge.solve.perturbation.second_order import SecondOrder
from irandsge.solve.responses import impulse_responses
from irandsge.solve.shocks import shock_covariance
from irandsge.solve.solution import Solution, in_logs, solve_around
from irandsge.solve.steady.steady_state import find_steady_state

DEFAULT_PERIODS = 40
MOST_RESPONSE_ROWS = 50_000_000


def write_solution(model: Model, out: Path, order: int | None = None, periods: int | None = None) -> None:
    """`order` and `periods` override the file. Under perfect foresight `periods` is the path's length."""
    if model.command and model.command.name == "perfect_foresight":
        _write_path(model, out, int(model.command.options.get("periods", 0)) if periods is None else periods)
    else:
        _write_perturbation(model, out, order, periods)


def _write_perturbation(model: Model, out: Path, order: int | None, periods: int | None) -> None:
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
    second = SecondOrder(program, steady, solution) if order == 2 else None
    pruned_variance = bool(second and options.get("pruning") and not smoothing)
    if second:
        moments = replace(moments, mean=pruned_mean(second))
        if pruned_variance:
            moments = with_pruned_variance(second, moments)
    responses = pruned_responses(second, periods) if second else impulse_responses(solution, periods)

    result_files.write_steady_state(model, steady.values, out)
    result_files.write_responses(model, responses, out)
    result_files.write_moments(model, moments, out)
    notices = [*steady.notices, *_caveats(program, solution, moments)]
    notices += write_decision_rules(model, solution, second, out)
    method = {
        "order": order,
        "periods": periods,
        "largest_stable_root": solution.largest_stable_root,
        "hp_filter": smoothing or None,
        "loglinear": bool(options.get("loglinear")),
        "variance_order": 2 if pruned_variance else 1,
    }
    result_files.write_description(model, method, steady.parameters, steady.values, notices, out)


def _write_path(model: Model, out: Path, periods: int) -> None:
    from irandsge.solve.paths.foresight import perfect_foresight  # the sparse solver is slow to import

    path = perfect_foresight(model, periods)
    rows = (
        (variable, period, value)
        for variable, values in zip(model.variables, path.values.T.tolist(), strict=False)
        for period, value in enumerate(values)
    )
    write_csv(out / "path.csv", ["variable", "period", "value"], rows)
    levels = path.steady.values if path.steady else np.full(len(model.variables), np.nan)
    result_files.write_steady_state(model, levels, out)
    result_files.write_responses(model, np.empty((0, 0, 0)), out)
    result_files.write_moments(model, None, out)
    method = {"order": None, "periods": periods, "largest_stable_root": None}
    result_files.write_description(model, method, path.parameters, levels, path.notices, out)


def _order(model: Model, requested: int | None) -> int:
    """As in Dynare, stoch_simul means order 2 unless it says otherwise, and a linear model order 1."""
    command = model.command
    order = requested
    if order is None:
        order = int(command.options.get("order", 2)) if command and command.name == "stoch_simul" else 1
    if model.linear and order >= 1:
        return 1
    if order not in (1, 2):
        remedy = "Pass --order 2 or --order 1 to solve the same file at that order."
        raise _refusal(model, f"perturbation at order {order} is not supported", remedy)
    if order == 2 and command and command.options.get("loglinear"):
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
    if kinked := program.kinked_rows():
        template = (
            "Perturbation ignores the kinks (max, min, abs, sign or a comparison) in {equations}: "
            "the branch that holds at the steady state is taken to hold always."
        )
        names = [
            model.equations[row].name if row < program.n_declared else program.variables[row]
            for row in kinked
        ]
        notices.append(notice("kinks_ignored", template, equations=", ".join(names)))
    if undefined := [
        name for name, mean in zip(model.variables, moments.mean, strict=False) if np.isnan(mean)
    ]:
        template = "Because of a unit root, some moments of {variables} do not exist; their cells are empty."
        notices.append(notice("unit_root", template, variables=", ".join(undefined)))
    if silent := [
        name
        for name, variance in zip(model.shocks, solution.shock_covariance.diagonal(), strict=True)
        if not variance
    ]:
        template = "The shocks block gives {shocks} no variance, so the responses are zero."
        notices.append(notice("shock_without_variance", template, shocks=", ".join(silent)))
    return notices
