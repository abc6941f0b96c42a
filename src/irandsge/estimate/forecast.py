"""Forecasts of an estimated model's own variables, from what the data leave known of the last state."""

import numpy as np

from irandsge.estimate.likelihood import LastState, Smoothed
from irandsge.estimate.problem import Problem
from irandsge.solve.outlook.conditions import Conditions
from irandsge.solve.outlook.forecast import Forecast, Origin, forecast, level_readings


def origin_after(problem: Problem, smoothed: Smoothed, periods: int) -> Origin:
    """Return a smoothed draw at the end of the sample. Under `loglinear` it is read in logarithms."""
    return _origin(problem, smoothed.last_state, periods, undo_logs=False)


def forecast_levels(problem: Problem, sample: np.ndarray, periods: int, conditions: Conditions) -> Forecast:
    """Forecast levels over the draws in `sample`, and refuse a 90% band that reaches past a kink."""
    states = map(problem.likelihood.last_state, sample)
    ahead = forecast(
        (_origin(problem, last, periods, problem.options.loglinear) for last in states), periods, conditions
    )
    if refusal := ahead.kink_refusal():
        raise refusal
    return ahead


def _origin(problem: Problem, last: LastState, periods: int, undo_logs: bool) -> Origin:
    """Return the draw, with each variable read around its steady state and the data's mean and trend."""
    centres = problem.levels(last.solution, periods)[len(problem.data) :]
    return Origin(*last, level_readings(problem.model.variables, centres, undo_logs))
