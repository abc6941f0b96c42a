"""Forecasts from the end of the sample at given parameters, as deviations from the steady state.

They allow for future shocks and for what the data leave unknown about the last state.
"""

import numpy as np

from irandsge.estimate.filter.state_space import symmetric_root
from irandsge.estimate.smoother import Smoothed


def forecast(smoothed: Smoothed, horizon: int) -> tuple[np.ndarray, np.ndarray]:
    """(mean, standard deviation) of a normal distribution, each [horizon, variables]."""
    solution, states = smoothed.solution, smoothed.solution.states
    transition = solution.transition[:, states]
    noise = solution.impact @ solution.shock_covariance @ solution.impact.T
    means, variances = np.zeros((2, horizon, len(solution.variables)))
    state, uncertainty = smoothed.variables[-1, states], smoothed.last_covariance
    for step in range(horizon):
        covariance = transition @ uncertainty @ transition.T + noise
        means[step], variances[step] = transition @ state, covariance.diagonal()
        state, uncertainty = means[step, states], covariance[np.ix_(states, states)]
    return means, np.sqrt(np.maximum(variances, 0))


def simulate_forecast(smoothed: Smoothed, horizon: int, paths: int, rng: np.random.Generator) -> np.ndarray:
    """Draws of whole paths, [paths, horizon, variables]."""
    solution, states = smoothed.solution, smoothed.solution.states
    doubt = rng.standard_normal((paths, len(states))) @ symmetric_root(smoothed.last_covariance)
    state = smoothed.variables[-1, states] + doubt
    loading = solution.impact @ symmetric_root(solution.shock_covariance)
    draws = rng.standard_normal((paths, horizon, len(solution.shocks))) @ loading.T
    for step in range(horizon):
        draws[:, step] += state @ solution.transition[:, states].T
        state = draws[:, step, states]
    return draws
