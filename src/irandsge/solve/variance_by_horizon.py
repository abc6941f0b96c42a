"""Each shock's share of the variance of forecast errors, at first order."""

from collections.abc import Sequence

import numpy as np

from irandsge.solve.moments import varying
from irandsge.solve.responses import impulse_responses
from irandsge.solve.solution import Solution


def variance_by_horizon(solution: Solution, horizons: Sequence[int]) -> np.ndarray:
    """[variable, shock, horizon] in percent, where horizon 1 is the period of impact.

    It is NaN for a variable that no shock has yet moved. Correlated shocks are ordered as in the responses.
    """
    squares = impulse_responses(solution, max(horizons)) ** 2
    variances = squares.cumsum(axis=2)[:, :, np.array(horizons) - 1]
    return (100 * variances / varying(solution, variances.sum(axis=0).T).T).transpose(1, 0, 2)
