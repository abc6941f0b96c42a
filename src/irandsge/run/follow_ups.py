"""Dynare's `forecast`, `conditional_forecast` and `evaluate_planner_objective`, from earlier results."""

from dataclasses import replace

import numpy as np

from irandsge.analyses.planner_objective.compute import planner_value, planner_value_along
from irandsge.analyses.projection.compute import from_histval, from_smoothed
from irandsge.base.notices import distinct, notice
from irandsge.errors import UserError
from irandsge.modfile.model import Command, Model
from irandsge.modfile.tasks import Task
from irandsge.results.analysis import AnalysisResult
from irandsge.results.solution import SolutionResult
from irandsge.results.tables import column
from irandsge.results.tabulate_solution import describe_skipped
from irandsge.run.estimation_commands import Estimations


def follow_up(task: Task, last: SolutionResult | None, estimations: Estimations) -> AnalysisResult:
    """Run the task's command. `last` is the last solution or path, unless an estimation has come since."""
    model, command = task.model, task.model.command
    assert command is not None
    try:
        if command.name == "evaluate_planner_objective":
            result = _planner_objective(model, last)
        elif command.options.get("parameter_set", "calibration") == "calibration":
            result = _from_solution(model, command, last)
        else:
            result = _from_sample(task, command, estimations)
    except UserError as error:
        if error.file:
            raise
        place = command.place
        raise UserError(
            error.cause, file=place.file, place=f"line {place.line}", remedy=error.remedy
        ) from None
    facts = {
        "skipped": describe_skipped(model.skipped),
        "notices": distinct([*model.notices, *result.notices]),
    }
    return AnalysisResult(result.facts | facts, result.tables)


def _planner_objective(model: Model, last: SolutionResult | None) -> AnalysisResult:
    assert last is not None
    if not (solved := last.solved):
        rows = last.tables.path.groups("variable")
        path = np.column_stack([column(rows[name], "value") for name in model.variables])
        return planner_value_along(model, path, {x["name"]: x["value"] for x in last.facts["parameters"]})
    dated = replace(solved.model, histval=model.histval, dated_shocks=model.dated_shocks)
    return planner_value(dated, solved.order)


def _from_solution(model: Model, command: Command, last: SolutionResult | None) -> AnalysisResult:
    result = from_histval(model, command, last.solved if last else None)
    if last is None and model.observables and model.estimated and not model.histval:
        text = (
            "As in Dynare, the forecast on line {line} starts from the steady state, not from the end of the "
            "data. For that, use the option forecast of estimation."
        )
        result.facts["notices"].insert(0, notice("forecast_from_steady_state", text, line=command.place.line))
    return result


def _from_sample(task: Task, command: Command, estimations: Estimations) -> AnalysisResult:
    """Forecast at a point of the last estimation, whose values later commands then take."""

    problem, values = estimations.problem, estimations.parameter_set(task.model)
    assert problem is not None
    fixed = {name: x for name, x in task.model.parameter_values.items() if name not in problem.names}
    if changed := [name for name, x in fixed.items() if problem.model.parameter_values.get(name, x) != x]:
        raise UserError(
            f"'{changed[0]}' has changed since the estimation", remedy="Set it above the estimation."
        )
    if problem.model.volatility:
        remedy = "Use the option forecast of estimation."
        raise UserError(f"{command.name} does not take changing volatility", remedy=remedy)
    task.hand_on(values)
    last = problem.likelihood.last_state(np.array([values[name] for name in problem.names]))
    return from_smoothed(command, last.solution, last.mean, problem.data_means, problem.options.loglinear)
