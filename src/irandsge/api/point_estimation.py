"""What the data say at one point of the parameters: maximum likelihood, the smoother and identification."""

from dataclasses import replace

import numpy as np

from irandsge.api.command_result import CommandResult, Estimates
from irandsge.errors import UserError
from irandsge.estimate.decomposition import historical_decomposition
from irandsge.estimate.forecast import forecast
from irandsge.estimate.observed.observations import Data
from irandsge.estimate.problem import Problem, problem_of
from irandsge.estimate.screening.checks import check_units, refuse_singular
from irandsge.estimate.screening.identification import unidentified_groups
from irandsge.estimate.search.maximum_likelihood import maximise_likelihood
from irandsge.estimate.settings import EstimationSettings
from irandsge.estimate.smoother import Smoothed, smooth
from irandsge.modfile.model import Model
from irandsge.results.tables import ComputedTable, ResultTable, long_rows
from irandsge.results.tabulate_posterior import observed_table
from irandsge.results.tabulate_solution import describe_skipped, describe_symbol, describe_variables

# Half the width of a 90% band, in standard deviations.
_BAND = 1.6448536269514722
_COMPLETE_PERIODS = 41


def estimate_by_likelihood(
    model: Model, data: "Data | None", settings: EstimationSettings | None, seed: int
) -> Estimates:
    problem = problem_of(model, data)
    found = maximise_likelihood(problem, (settings or EstimationSettings()).starts, seed)
    rows = list(zip(problem.names, found.theta.tolist(), found.sd.tolist(), strict=True))
    smoothed = smooth(problem, found.theta)
    tables = {
        "estimates": ComputedTable(("parameter", "value", "sd"), lambda: rows),
        **_history(problem, smoothed),
    }
    if horizon := int(model.command.options.get("forecast", 0)) if model.command else 0:
        tables["forecast"] = _forecast(problem, smoothed, horizon)
    facts = {
        "outcome": f"Maximised the likelihood, at a logarithm of {found.log_likelihood:.4f}",
        "log_likelihood": found.log_likelihood,
        "periods": len(problem.data),
        **_listing(problem, smoothed),
        "skipped": describe_skipped(model.skipped),
        "notices": found.notices,
    }
    estimates = Estimates("estimates", facts, tables)
    estimates._problem = problem
    return estimates


def smooth_history(model: Model, data: "Data | None") -> CommandResult:
    """`calib_smoother` or `shock_decomposition`, at the model's own values."""
    assert model.command is not None
    kind = model.command.name
    problem = problem_of(
        replace(
            model,
            estimated=(),
            restrictions=(),
            prior_function=None,
            command=replace(model.command, name="estimation"),
        ),
        data,
    )
    refuse_singular(problem)
    smoothed = smooth(problem, problem.initial)
    tables = _history(problem, smoothed)
    facts = {
        "outcome": f"Smoothed {len(problem.data)} periods, and decomposed them by shock",
        **_listing(problem, smoothed),
        "parameter_values": model.parameter_values | model.shock_values,
        "skipped": describe_skipped(model.skipped),
        "notices": [*problem.notices, *check_units(problem, problem.initial)],
    }
    first = "historical_decomposition" if kind == "shock_decomposition" else "smoothed_variables"
    return CommandResult(kind, facts, {first: tables[first], **tables})


def identify(model: Model) -> CommandResult:
    """At the prior means, or the starting values where there are no priors, for data without gaps."""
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
    return CommandResult("identification", facts, {"identification": table})


def _listing(problem: Problem, smoothed: Smoothed) -> dict[str, object]:
    """What figures need, as in posterior.json."""
    model, levels = problem.model, smoothed.solution.steady_state
    return {
        "variables": describe_variables(model, levels, problem.options.loglinear),
        "shocks": [describe_symbol(each) for each in model.shocks.values()],
        "shown": list(model.command.variables) if model.command else [],
        "steady_state": dict(zip(model.variables, levels.tolist(), strict=False)),
    }


def _history(problem: Problem, smoothed: Smoothed) -> dict[str, ResultTable]:
    """As in a posterior's files, `value` is a deviation from the steady state."""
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


def _forecast(problem: Problem, smoothed: Smoothed, horizon: int) -> ResultTable:
    variables = list(problem.model.variables)
    deviations, sd = (each[:, : len(variables)] for each in forecast(smoothed, horizon))
    mean = deviations + problem.levels(smoothed.solution, horizon)[-horizon:]
    columns = np.array([mean.T, (mean - _BAND * sd).T, (mean + _BAND * sd).T])
    header = ("variable", "period", "mean", "low", "high")
    return ComputedTable(header, lambda: long_rows([variables, range(1, horizon + 1)], columns))
