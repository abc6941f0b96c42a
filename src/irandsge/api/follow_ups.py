"""Dynare's `forecast`, `conditional_forecast` and `evaluate_planner_objective`, from earlier results."""

from dataclasses import replace

from irandsge.api.analysis import Analysis, labelled
from irandsge.api.estimations import Estimations
from irandsge.api.solution import Solution
from irandsge.api.solved import TransitionPath
from irandsge.base.notices import distinct, notice
from irandsge.errors import UserError
from irandsge.modfile.model import Command, Model
from irandsge.modfile.tasks import Task
from irandsge.results.analysis import AnalysisResult
from irandsge.results.tabulate_analysis import tabulate_forecast, tabulate_planner_value
from irandsge.results.tabulate_solution import describe_skipped
from irandsge.solve.outlook.announced import at_its_order
from irandsge.solve.outlook.forecast import (
    ForecastSettings,
    forecast_knowing,
    forecast_solution,
    starting_state,
)
from irandsge.solve.policy.planner_value import planner_value, planner_value_along
from irandsge.solve.shocks import shock_covariance
from irandsge.solve.solution import in_logs, solve_model


def follow_up(task: Task, solved: Solution | TransitionPath | None, estimations: Estimations) -> Analysis:
    """`solved` is the last solution, unless an estimation has come since."""
    model, command = task.model, task.model.command
    assert command is not None
    try:
        if command.name == "evaluate_planner_objective":
            result = _planner_objective(model, solved)
        elif command.options.get("parameter_set", "calibration") == "calibration":
            result = _from_solution(model, command, solved)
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
    return labelled(AnalysisResult(result.facts | facts, result.tables))


def _planner_objective(model: Model, solved: Solution | TransitionPath | None) -> AnalysisResult:
    if isinstance(solved, TransitionPath):
        path = solved.path[list(model.variables)].to_numpy()
        return tabulate_planner_value(planner_value_along(model, path, solved.parameters.to_dict()))
    assert solved is not None
    engine = solved._engine("the planner's objective")
    dated = replace(engine.model, histval=model.histval, dated_shocks=model.dated_shocks)
    return tabulate_planner_value(planner_value(dated, engine.order))


def _settings(command: Command) -> ForecastSettings:
    periods, coverage = (40, 0.8) if command.paths else (5, 0.9)
    return ForecastSettings(
        periods=int(command.options.get("periods", periods)),
        coverage=float(command.options.get("conf_sig", coverage)),
        conditions={
            name: [path.get(t + 1) for t in range(max(path))] for name, path in command.paths.items()
        },
        controls=command.controls,
    )


def _known_paths(model: Model) -> dict[str, list[float | None]]:
    """The dated values of varexo_det, from period 1, as deviations from their steady state."""
    paths: dict[str, list[float | None]] = {}
    for each in (each for each in model.dated_shocks if each.shock in model.deterministic):
        if each.first < 1:
            raise UserError(f"{each.shock} has a value in period {each.first}, and a forecast starts in 1")
        path = paths.setdefault(each.shock, [])
        path += [0.0] * (each.last - len(path))
        rest = (model.initval | model.endval).get(each.shock, 0.0)
        path[each.first - 1 : each.last] = [each.value - rest] * (each.last - each.first + 1)
    return paths


def _from_solution(
    model: Model, command: Command, solved: Solution | TransitionPath | None
) -> AnalysisResult:
    """As in Dynare, `forecast` keeps the last decision rules, and `conditional_forecast` solves again."""
    logs, notices = bool(command.options.get("loglinear")), []
    if isinstance(solved, Solution) and command.name == "forecast":
        engine = solved._engine("a forecast")
        first, logs = replace(engine.first, shock_covariance=shock_covariance(model)), engine.in_logs
    else:
        first = solve_model(model)
        first = in_logs(model, first) if logs else first
    if solved is None and model.observables and model.estimated and not model.histval:
        text = (
            "As in Dynare, the forecast on line {line} starts from the steady state, not from the end of the "
            "data. For that, use the option forecast of estimation."
        )
        notices.append(notice("forecast_from_steady_state", text, line=command.place.line))
    state, unset = starting_state(first, model.histval, logs, rest_at_zero=True)
    if (known := _known_paths(model)) or (model.deterministic and command.name == "forecast"):
        outlook = forecast_knowing(first, _settings(command), state, known)
        if isinstance(solved, Solution) and command.name == "forecast":
            outlook = at_its_order(outlook, engine, state)
    else:
        outlook = forecast_solution(first, _settings(command), state, paired=bool(command.paths))
    return tabulate_forecast(outlook, [*first.notices, *notices, *unset], logs, command.variables)


def _from_sample(task: Task, command: Command, estimations: Estimations) -> AnalysisResult:
    """From the smoothed state at the end of the data, which Dynare takes as known."""
    import numpy as np

    from irandsge.estimate.smoother import smooth

    assert estimations.last is not None
    problem, values = estimations.last._problem, estimations.parameter_set(task.model)
    fixed = {name: x for name, x in task.model.parameter_values.items() if name not in problem.names}
    if changed := [name for name, x in fixed.items() if problem.model.parameter_values.get(name, x) != x]:
        raise UserError(
            f"'{changed[0]}' has changed since the estimation", remedy="Set it above the estimation."
        )
    task.hand_on(values)
    smoothed = smooth(problem, np.array([values[name] for name in problem.names]))
    first = smoothed.solution
    state = smoothed.variables[-1, first.states]
    outlook = forecast_solution(first, _settings(command), state, offsets=problem.data_means, paired=True)
    return tabulate_forecast(outlook, [], problem.options.loglinear)
