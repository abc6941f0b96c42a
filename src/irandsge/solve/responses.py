"""Impulse responses."""

import numpy as np

from irandsge.solve.shocks import shock_factor
from irandsge.solve.solution import Solution


def impulse_responses(solution: Solution, periods: int) -> np.ndarray:
    """[shock, variable, period]: deviations after one standard deviation, with impact in the first period.

    Correlated shocks are made orthogonal by Cholesky's method, in order of declaration, as in Dynare.
    """
    responses = np.empty((len(solution.shocks), len(solution.variables), periods))
    rules = solution.transition[:, solution.states]
    current = solution.impact @ shock_factor(solution.shock_covariance)
    for period in range(periods):
        responses[:, :, period] = current.T
        current = rules @ current[solution.states]
    return responses
