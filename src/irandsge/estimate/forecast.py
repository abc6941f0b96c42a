"""Forecasts of an estimated model's own variables, from what the data leave known of the last state."""

import numpy as np

from irandsge.estimate.problem import Problem
from irandsge.estimate.smoother import Smoothed, smooth
from irandsge.solve.outlook.conditions import Conditions
from irandsge.solve.outlook.forecast import Forecast, Origin, forecast, level_readings


def origin_after(problem: Problem, smoothed: Smoothed, periods: int, undo_logs: bool = False) -> Origin:
    """Return a draw at the end of the sample, read around its steady state and the data's means and trends.

    Under `loglinear` the readings are logarithms, unless `undo_logs`.
    """
    solution = smoothed.solution
    centres = problem.levels(solution, periods)[len(problem.data) :]
    readings = level_readings(problem.model.variables, centres, undo_logs and problem.options.loglinear)
    return Origin(solution, smoothed.variables[-1, solution.states], smoothed.last_covariance, readings)


def forecast_levels(problem: Problem, sample: np.ndarray, periods: int, conditions: Conditions) -> Forecast:
    """Forecast levels over the draws in `sample`, and refuse a 90% band that reaches past a kink."""
    origins = (origin_after(problem, smooth(problem, theta), periods, undo_logs=True) for theta in sample)
    ahead = forecast(origins, periods, conditions)
    if refusal := ahead.kink_refusal():
        raise refusal
    return ahead
