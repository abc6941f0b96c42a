"""What each shock contributed to the history of each variable."""

import numpy as np

from irandsge.estimate.smoother import Smoothed


def historical_decomposition(smoothed: Smoothed) -> np.ndarray:
    """[periods, variables, shocks + 1], summing to the smoothed variables. Last is the initial state."""
    solution = smoothed.solution
    transition = solution.transition[:, solution.states]
    parts = solution.impact * smoothed.shocks[:, None, :]
    for t in range(1, len(parts)):
        parts[t] += transition @ parts[t - 1, solution.states]
    return np.dstack([parts, smoothed.variables - parts.sum(axis=2)])
