"""A posterior's forecast in levels, over its sample of draws."""

from collections.abc import Mapping, Sequence

import numpy as np

from irandsge.api.labelled import chosen
from irandsge.base.notices import Notice
from irandsge.errors import UserError
from irandsge.estimate.forecast import project_from_sample
from irandsge.estimate.problem import Problem
from irandsge.estimate.smoother import smooth
from irandsge.estimate.summarise.bands import fan
from irandsge.solve.outlook import projection
from irandsge.solve.outlook.forecast import implausible_over_draws

Conditions = Mapping[str, Sequence[float | None]]


def forecast_in_levels(
    problem: Problem, sample: np.ndarray, periods: int, conditions: Conditions, shares: Sequence[float]
) -> tuple[np.ndarray, list[Notice]]:
    """[mean and each quantile, period, declared variable]. Each draw has its own steady state."""
    variables, in_logs = list(problem.model.variables), problem.options.loglinear
    wanted = _as_array(conditions, variables, periods, in_logs)
    means, sds = np.empty((2, len(sample), periods, len(variables)))
    projections = []
    for number, theta in enumerate(sample):
        smoothed = smooth(problem, theta)
        steady = problem.levels(smoothed.solution, periods)[-periods:]
        deviations = np.full((periods, len(smoothed.solution.variables)), np.nan)
        deviations[:, : len(variables)] = wanted - steady
        projections.append(project_from_sample(smoothed, periods, projection.Conditions(deviations)))
        mean, sd = projections[-1].mean, projections[-1].sd
        means[number], sds[number] = mean[:, : len(variables)] + steady, sd[:, : len(variables)]
    projection.refuse_forecast_past_kinks(smoothed.solution, projections, max(shares) - min(shares))
    table = fan(means, sds, shares)
    if in_logs:
        table = np.exp(table)
        table[0] = np.exp(means + sds**2 / 2).mean(axis=0)
    return table, implausible_over_draws(
        list(problem.model.shocks), projections, int(np.isfinite(wanted).sum())
    )


def _as_array(conditions: Conditions, variables: list[str], periods: int, in_logs: bool) -> np.ndarray:
    wanted = np.full((periods, len(variables)), np.nan)
    for name in chosen(conditions.keys(), variables, "variable"):
        try:
            path = np.atleast_1d(np.array(conditions[name], dtype=float))
        except (TypeError, ValueError):
            path = np.array([np.inf])
        if path.ndim > 1 or len(path) > periods or np.isinf(path).any() or (in_logs and (path <= 0).any()):
            kind = "positive numbers" if in_logs else "numbers"
            remedy = "Give its level in each period from the first, with None where it is free."
            raise UserError(f"the condition on '{name}' must be at most {periods} {kind}", remedy=remedy)
        wanted[: len(path), variables.index(name)] = np.log(path) if in_logs else path
    return wanted
