"""Forecasts from the end of the sample at given parameters, as deviations from the steady state.

They allow for future shocks and for what the data leave unknown about the last state.
"""

import numpy as np

from irandsge.errors import UserError
from irandsge.estimate.filter.state_space import symmetric_root
from irandsge.estimate.smoother import Smoothed

# Conditions that are this close to implying one another are taken to do so.
_DEPENDENT = 1e-7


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


def conditional_forecast(smoothed: Smoothed, conditions: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """`forecast`, given that the variables take the values `conditions` [horizon, variables]; NaN is free.

    The conditions are exact observations of the future, so every shock is a surprise, and the likeliest ones
    deliver them (Waggoner and Zha 1999). Also returns the largest of those, in standard deviations.
    """
    solution, states = smoothed.solution, smoothed.solution.states
    transition, impact = (
        solution.transition[:, states],
        solution.impact @ symmetric_root(solution.shock_covariance),
    )
    # Each variable is its mean plus `loadings` times standard normals: for the last state, then the shocks.
    past, shocks = len(states), len(solution.shocks)
    loadings = np.zeros((*conditions.shape, past + len(conditions) * shocks))
    state = np.zeros((past, loadings.shape[-1]))
    state[:, :past] = symmetric_root(smoothed.last_covariance)
    for step, loading in enumerate(loadings):
        loading[...] = transition @ state
        loading[:, past + step * shocks : past + (step + 1) * shocks] = impact
        state = loading[states]
    mean, sd = forecast(smoothed, len(conditions))
    fixed = ~np.isnan(conditions)
    scale = np.where(sd[fixed] > 0, sd[fixed], 1.0)
    restrictions, gaps = loadings[fixed] / scale[:, None], (conditions - mean)[fixed] / scale
    inverse = np.linalg.pinv(restrictions, rcond=_DEPENDENT)
    needed = inverse @ gaps
    if np.abs(restrictions @ needed - gaps).max() > 1e-6 * max(1.0, np.abs(gaps).max()):
        remedy = "Give fewer conditions: in each period, no more than there are shocks that move them apart."
        raise UserError("no shocks can meet all of these conditions at once", remedy=remedy)
    left = loadings - loadings @ inverse @ restrictions
    spread = np.where(fixed, 0.0, np.linalg.norm(left, axis=-1))
    return mean + loadings @ needed, spread, float(np.abs(needed).max())
