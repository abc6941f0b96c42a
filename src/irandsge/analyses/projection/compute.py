"""A solved model's forecast from a known state: one draw of the one forecast, in the solution's own units."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from irandsge.analyses.projection.settings import ForecastSettings
from irandsge.base.notices import Notice, notice
from irandsge.errors import UserError
from irandsge.modfile.model import Command, Model
from irandsge.results.analysis import AnalysisResult, result_of, table_of
from irandsge.results.tables import long_rows
from irandsge.solve.outlook.announced import announced_path
from irandsge.solve.outlook.forecast import Forecast, Origin, forecast, level_readings
from irandsge.solve.outlook.history import starting_state
from irandsge.solve.shocks import shock_covariance
from irandsge.solve.solution import Solution, in_logs, solve_model
from irandsge.solve.stoch_simul import Perturbation


def from_levels(solved: Perturbation, settings: ForecastSettings, shown: Sequence[str]) -> AnalysisResult:
    """Forecast from `settings.start`, and refuse a band that reaches past a kink."""
    levels = {(name, 0): level for name, level in settings.start.items()}
    state, _ = starting_state(solved.first, levels, solved.in_logs)
    ahead = from_state(solved.first, state, settings)
    if refusal := ahead.kink_refusal(settings.coverage):
        raise refusal
    return _result(ahead, settings, ahead.notices(), solved.in_logs, shown)


def from_histval(model: Model, command: Command, solved: Perturbation | None) -> AnalysisResult:
    """Run Dynare's `forecast` or `conditional_forecast`. Only the first keeps the rules last `solved`."""
    solved, settings = solved if command.name == "forecast" else None, _settings(command)
    if solved:
        solution, logs = replace(solved.first, shock_covariance=shock_covariance(model)), solved.in_logs
    else:
        solution, logs = solve_model(model), bool(command.options.get("loglinear"))
        solution = in_logs(model, solution) if logs else solution
    state, unset = starting_state(solution, model.histval, logs, rest_at_zero=True)
    notices, known = [*solution.notices, *unset], _known_paths(model)
    if not (known or (model.deterministic and command.name == "forecast")):
        ahead = from_state(solution, state, settings, paired=True)
        return _result(ahead, settings, [*notices, *ahead.notices()], logs, command.variables)

    # Everyone knows the paths of varexo_det from the start, and they may go on beyond the forecast.
    settings = settings.model_copy(update={"conditions": known, "announced": True})
    longest = max([settings.periods, *map(len, known.values())])
    ahead, means = from_state(solution, state, settings.model_copy(update={"periods": longest})), {}
    if solved and solved.second:
        means = _second_order_means(solved, state, settings)
    if "complete" in means:
        text = (
            "The mean is Dynare 5.3's, which leaves out some second-order effects of announced shocks. "
            "The column `complete` of forecast.csv has them all, and is the more accurate."
        )
        notices.append(notice("forecast_as_dynare", text))
    return _result(ahead, settings, notices, logs, command.variables, means)


def from_smoothed(
    command: Command, solution: Solution, state: np.ndarray, data_means: Mapping[str, float], logs: bool
) -> AnalysisResult:
    """Run `conditional_forecast` from the last smoothed state, which Dynare takes as known."""
    settings = _settings(command)
    ahead = from_state(solution, state, settings, data_means, paired=True)
    return _result(ahead, settings, ahead.notices(), logs)


def from_state(
    solution: Solution,
    state: np.ndarray,
    settings: ForecastSettings,
    data_means: Mapping[str, float] | None = None,
    *,
    paired: bool = False,
) -> Forecast:
    """Forecast each declared variable around its steady state, plus any mean that was taken from its data."""
    names = solution.variables[: solution.n_declared]
    centre = solution.steady_state[: len(names)] + [(data_means or {}).get(name, 0.0) for name in names]
    readings = level_readings(names, np.broadcast_to(centre, (settings.periods, len(names))))
    origin = Origin(solution, state, np.zeros((len(state), len(state))), None, readings)
    return forecast([origin], settings.periods, settings.conditions_for(solution.shocks), paired=paired)


def _settings(command: Command) -> ForecastSettings:
    """Return the command's options, with Dynare's defaults."""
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
    """Return the dated values of varexo_det, from period 1, as deviations from their steady state."""
    paths: dict[str, list[float | None]] = {}
    for dated in (dated for dated in model.dated_shocks if dated.shock in model.deterministic):
        if dated.first < 1:
            raise UserError(f"{dated.shock} has a value in period {dated.first}, and a forecast starts in 1")
        path = paths.setdefault(dated.shock, [])
        path += [0.0] * (dated.last - len(path))
        rest = (model.initval | model.endval).get(dated.shock, 0.0)
        path[dated.first - 1 : dated.last] = [dated.value - rest] * (dated.last - dated.first + 1)
    return paths


def _second_order_means(
    solved: Perturbation, state: np.ndarray, settings: ForecastSettings
) -> dict[str, np.ndarray]:
    """Return Dynare's `mean` [variable, period] and, if its omissions count, the `complete` one."""
    if solved.third or not solved.second:
        cause = "as in Dynare, a forecast with varexo_det needs order 1 or 2"
        raise UserError(cause, remedy="Put stoch_simul(order=2) before it.")
    declared = slice(solved.first.n_declared)
    mean, complete = (
        announced_path(solved.second, state, settings.conditions, settings.periods, as_dynare=flag).T[
            declared
        ]
        for flag in (True, False)
    )
    same = (np.abs(mean - complete) <= solved.first.rounding[declared, None]).all()
    return {"mean": mean} if same else {"mean": mean, "complete": complete}


def _result(
    ahead: Forecast,
    settings: ForecastSettings,
    notices: Iterable[Notice],
    logs: bool,
    shown: Sequence[str] = (),
    means: Mapping[str, np.ndarray] | None = None,
) -> AnalysisResult:
    """Tabulate the first `settings.periods`. Second-order `means` move the band, which keeps its width."""
    periods, variables = range(1, settings.periods + 1), [name for name, _ in ahead.readings]
    band = ahead.band(settings.coverage)[..., : len(periods)]
    if means:
        band = band + (means["mean"] - band[0])
    columns = {"mean": band[0], "low": band[1], "high": band[2], **(means or {})}
    rows = long_rows([variables, periods], np.array(list(columns.values())) + 0.0)
    shocks = long_rows([ahead.solution.shocks, periods], ahead.mean_shocks()[..., : len(periods)])
    tables = {
        "forecast": table_of(f"variable period {' '.join(columns)}", rows),
        "forecast_shocks": table_of("shock period value size", shocks),
    }
    facts = {"settings": settings.model_dump(mode="json"), "loglinear": logs, "shown": list(shown)}
    return result_of("forecast", tables, notices, **facts)
