"""The likelihood of a model file at one point."""

import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from irandsge.base.names import corr_of, kind_of, members
from irandsge.data.observed.table import read_parameter_values
from irandsge.errors import UserError, did_you_mean
from irandsge.estimate.checks import check_units, refuse_singular
from irandsge.estimate.problem import load_problem


def _as_estimated(name: str, estimated: Sequence[str]) -> str:
    """The name as it is estimated. A correlation may name its pair in either order."""
    turned = corr_of(*members(name)[::-1]) if kind_of(name) == "corr" and len(members(name)) == 2 else name
    return turned if turned in estimated else name


def evaluate_likelihood(
    mod: Path,
    data: Path | None = None,
    at: Path | None = None,
    repeat: int = 1,
    defines: Mapping[str, str | int | float | bool] | None = None,
) -> dict[str, Any]:
    """Evaluate at the values in `at`; estimated parameters that it omits stay at their initial values.

    A value for a parameter that is not estimated replaces the file's assignment.
    """
    if repeat < 1:
        raise UserError(f"cannot repeat the evaluation {repeat} times", remedy="Give --repeat 1 or more.")
    problem = load_problem(mod, data, defines)
    given, notices = read_parameter_values(Path(at)) if at else ({}, [])
    given = {_as_estimated(name, problem.names): value for name, value in given.items()}
    if fixed := {name: value for name, value in given.items() if name not in problem.names}:
        for name in fixed:
            if kind_of(name) == "parameter" and name not in problem.model.parameters:
                remedy = did_you_mean(name, {*problem.names, *problem.model.parameters})
                remedy = remedy or "A shock's size is named `stderr SHOCK`."
                raise UserError(f"'{name}' is not a parameter of the model", file=at, remedy=remedy)
        problem = load_problem(mod, data, defines, fixed)
    point = problem.values(problem.initial) | {name: given[name] for name in given if name not in fixed}
    theta = np.array(list(point.values()))
    refuse_singular(problem, theta)
    if cause := problem.failure(theta):
        where = "at these values" if at else "at the initial values"
        raise UserError(f"there is no density {where}: {cause}", file=at or mod)
    started = time.perf_counter()
    for _ in range(repeat):
        log_prior, log_likelihood = problem.log_prior(theta), problem.log_likelihood(theta)
    seconds = (time.perf_counter() - started) / repeat
    return {
        "log_likelihood": log_likelihood,
        "log_prior": log_prior,
        "seconds_per_evaluation": seconds,
        "parameters": point,
        "periods": len(problem.data),
        "notices": [*problem.notices, *notices, *check_units(problem, theta)],
        "skipped": [
            {"line": each.place.line, "text": each.text, "reason": each.reason}
            for each in problem.model.skipped
        ],
    }
