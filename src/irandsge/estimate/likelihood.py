"""The likelihood of a model file at one point."""

import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from irandsge.errors import UserError, did_you_mean
from irandsge.estimate.checks import refuse_singular
from irandsge.estimate.problem import load_problem
from irandsge.estimate.tables import read_values


def evaluate_likelihood(
    mod: Path,
    data: Path | None = None,
    at: Path | None = None,
    repeat: int = 1,
    defines: Mapping[str, str | int | float | bool] | None = None,
) -> dict[str, Any]:
    """Evaluate at the values in `at`; estimated parameters that it omits stay at their initial values."""
    if repeat < 1:
        raise UserError(f"cannot repeat the evaluation {repeat} times", remedy="Give --repeat 1 or more.")
    problem = load_problem(mod, data, defines)
    point = problem.values(problem.initial)
    if at is not None:
        for name, value in read_values(Path(at)).items():
            if name not in point:
                raise UserError(f"'{name}' is not estimated", file=at, remedy=did_you_mean(name, point))
            point[name] = value
    theta = np.array(list(point.values()))
    refuse_singular(problem, theta)
    if cause := problem.failure(theta):
        raise UserError(cause, file=at or mod, remedy="Choose other values with --at.")
    started = time.perf_counter()
    for _ in range(repeat):
        log_prior, log_likelihood = problem.log_prior(theta), problem.log_likelihood(theta)
    return {
        "log_likelihood": log_likelihood,
        "log_prior": log_prior,
        "seconds_per_evaluation": (time.perf_counter() - started) / repeat,
        "parameters": point,
        "notices": problem.notices,
    }
