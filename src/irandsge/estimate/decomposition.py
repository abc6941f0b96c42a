"""What each shock contributed to the history of each variable."""

import numpy as np

from irandsge.estimate.smoother import History


def historical_decomposition(history: History) -> np.ndarray:
    """[periods, variables, shocks + 1], summing to the variables. Last is the initial state."""
    solution = history.solution
    transition = solution.transition[:, solution.states]
    parts = solution.impact * history.shocks[:, None, :]
    for t in range(1, len(parts)):
        parts[t] += transition @ parts[t - 1, solution.states]
    return np.dstack([parts, history.variables - parts.sum(axis=2)])
