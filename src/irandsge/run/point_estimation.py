"""What the data say at one point of the parameters: maximum likelihood, the smoother and identification."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from irandsge.base.notices import distinct
from irandsge.errors import UserError
from irandsge.estimate.checks import check_units, refuse_singular, unidentified_groups
from irandsge.estimate.forecast import origin_after
from irandsge.estimate.likelihood import Smoothed, historical_decomposition
from irandsge.estimate.observed.observations import Data
from irandsge.estimate.problem import Problem, problem_of
from irandsge.estimate.search.maximum_likelihood import maximise_likelihood
from irandsge.estimate.settings import EstimationSettings
from irandsge.modfile.model import Model
from irandsge.modfile.parse.source import error_at
from irandsge.results.analysis import AnalysisResult
from irandsge.results.tables import ComputedTable, ResultTable, long_rows
from irandsge.results.tabulate_solution import describe_skipped
from irandsge.run.mode_file import GivenMode
from irandsge.run.posterior_files import listing, observed_table
from irandsge.run.saving import command_result
from irandsge.solve.outlook.forecast import forecast

_COMPLETE_PERIODS = 41


def estimate_by_likelihood(
    problem: Problem, settings: EstimationSettings | None, seed: int
) -> AnalysisResult:
    found = maximise_likelihood(problem, (settings or EstimationSettings()).starts, seed)
    facts = {
        "outcome": f"Maximised the likelihood, at a logarithm of {found.log_likelihood:.4f}",
        "log_likelihood": found.log_likelihood,
        "notices": found.notices,
    }
    return _estimates(problem, found.theta, found.sd.tolist(), facts)


def evaluate_at(problem: Problem, mode: GivenMode | None) -> AnalysisResult:
    """The densities, the smoother and any forecast at the problem's initial values, which `mode` has set."""
    model = problem.model
    assert model.command is not None
    theta, origin = problem.initial, mode.origin if mode else "the starting values"
    if lacking := [name for name, value in problem.values(theta).items() if math.isnan(value)]:
        cause = f"mode_compute=0 needs a starting value for {', '.join(lacking)}"
        raise error_at(model.command.place, cause, "Give it in estimated_params.")
    refuse_singular(problem, theta)
    if failure := problem.failure(theta):
        raise error_at(model.command.place, f"there is no density at {origin}: {failure}")
    likelihood = problem.log_likelihood(theta)
    facts: dict[str, Any] = {
        "outcome": f"Took {origin} as given. The log-likelihood is {likelihood:.4f}",
        "log_likelihood": likelihood,
        "is_own_mode": bool(mode and mode.is_own),
        "notices": distinct(
            [*problem.notices, *check_units(problem, theta), *(mode.notices if mode else ())]
        ),
    }
    if problem.names and not model.lacks_priors:
        facts["log_posterior"] = likelihood + problem.log_prior(theta)
        if mode and math.isfinite(mode.log_volume):
            facts["log_marginal_laplace"] = facts["log_posterior"] + mode.log_volume
    sd = [mode.sd.get(name, math.nan) if mode else math.nan for name in problem.names]
    return _estimates(problem, theta, sd, facts)


def _estimates(problem: Problem, theta: np.ndarray, sd: list[float], facts: dict[str, Any]) -> AnalysisResult:
    rows, command = list(zip(problem.names, theta.tolist(), sd, strict=True)), problem.model.command
    options, smoothed = command.options if command else {}, problem.likelihood.smooth(theta)
    tables = {
        "estimates": ComputedTable(("parameter", "value", "sd"), lambda: rows),
        **_history(problem, smoothed),
    }
    facts |= {"periods": len(problem.data), **listing(problem, smoothed.solution.steady_state)}
    if horizon := int(options.get("forecast", 0)):
        facts["coverage"] = float(options.get("conf_sig", 0.9))
        tables["forecast"] = _forecast(problem, smoothed, horizon, facts["coverage"])
    return command_result("estimates", facts | {"skipped": describe_skipped(problem.model.skipped)}, tables)


def smooth_history(model: Model, data: "Data | None") -> AnalysisResult:
    """Carry out `calib_smoother` or `shock_decomposition`, at the model's own values."""
    assert model.command is not None
    kind = model.command.name
    command = replace(model.command, name="estimation")
    fixed = replace(model, estimated=(), restrictions=(), prior_function=None, command=command)
    problem = problem_of(fixed, data)
    refuse_singular(problem)
    smoothed = problem.likelihood.smooth(problem.initial)
    tables = _history(problem, smoothed)
    facts = {
        "outcome": f"Smoothed {len(problem.data)} periods, and decomposed them by shock",
        **listing(problem, smoothed.solution.steady_state),
        "parameter_values": model.parameter_values | model.shock_values,
        "skipped": describe_skipped(model.skipped),
        "notices": [*problem.notices, *check_units(problem, problem.initial)],
    }
    first = "historical_decomposition" if kind == "shock_decomposition" else "smoothed_variables"
    return command_result(kind, facts, {first: tables[first], **tables})


def identify(model: Model) -> AnalysisResult:
    """Check local identification on data without gaps, at the prior means or else the starting values."""
    assert model.command is not None
    complete = np.zeros((_COMPLETE_PERIODS, len(model.observables)))
    problem = Problem(replace(model, command=replace(model.command, name="estimation")), complete)
    means = np.array([prior.mean for prior in problem.priors])
    theta = np.where(np.isnan(means), problem.initial, means)
    if np.isnan(theta).any():
        raise UserError("identification needs a value for each estimated parameter", file=model.path)
    groups = unidentified_groups(problem, theta)
    status = {
        name: "no effect" if len(group) == 1 else f"cancels within {'; '.join(group)}"
        for group in groups
        for name in group
    }
    rows = [(name, value, status.get(name, "identified")) for name, value in problem.values(theta).items()]
    facts = {
        "outcome": f"Not identified: {'; '.join(status)}"
        if status
        else "Every estimated parameter is locally identified",
        "skipped": describe_skipped(model.skipped),
        "notices": problem.notices,
    }
    table = ComputedTable(("parameter", "value", "status"), lambda: rows)
    return command_result("identification", facts, {"identification": table})


def _history(problem: Problem, smoothed: Smoothed) -> dict[str, ResultTable]:
    """The smoother's tables. As in a posterior's files, `value` is a deviation from the steady state."""
    variables, shocks, periods = list(problem.model.variables), list(problem.model.shocks), problem.periods
    deviations = smoothed.variables[:, : len(variables)]
    both = np.array([deviations.T, (deviations + problem.levels(smoothed.solution)).T])
    parts = np.moveaxis(historical_decomposition(smoothed)[:, : len(variables)], 1, 0)[None]
    return {
        "smoothed_variables": ComputedTable(
            ("variable", "period", "value", "level"), lambda: long_rows([variables, periods], both)
        ),
        "smoothed_shocks": ComputedTable(
            ("shock", "period", "value"), lambda: long_rows([shocks, periods], smoothed.shocks.T[None])
        ),
        "historical_decomposition": ComputedTable(
            ("variable", "period", "shock", "value"),
            lambda: long_rows([variables, periods, [*shocks, "initial"]], parts),
        ),
        "observed": observed_table(problem),
    }


def _forecast(problem: Problem, smoothed: Smoothed, horizon: int, coverage: float) -> ResultTable:
    variables = list(problem.model.variables)
    columns = forecast([origin_after(problem, smoothed, horizon)], horizon).band(coverage)
    header = ("variable", "period", "mean", "low", "high")
    return ComputedTable(header, lambda: long_rows([variables, range(1, horizon + 1)], columns))
