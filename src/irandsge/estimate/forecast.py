"""Forecasts from the end of the sample at given parameters, as deviations from the steady state.

They allow for future shocks and for what the data leave unknown about the last state.
"""

import numpy as np

from irandsge.estimate.smoother import Smoothed
from irandsge.solve.outlook.projection import Conditions, Projection, project


def project_from_sample(smoothed: Smoothed, horizon: int, conditions: Conditions | None = None) -> Projection:
    state = smoothed.variables[-1, smoothed.solution.states]
    return project(smoothed.solution, horizon, state, smoothed.last_covariance, conditions)


def forecast(smoothed: Smoothed, horizon: int) -> tuple[np.ndarray, np.ndarray]:
    """(mean, standard deviation) of a normal distribution, each [horizon, variables]."""
    found = project_from_sample(smoothed, horizon)
    return found.mean, found.sd


def conditional_forecast(smoothed: Smoothed, conditions: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """`forecast`, given that the variables take the values `conditions` [horizon, variables]; NaN is free.

    The likeliest shocks deliver them, as surprises. Also returns the largest, in standard deviations.
    """
    found = project_from_sample(smoothed, len(conditions), Conditions(conditions))
    return found.mean, found.sd, found.largest
