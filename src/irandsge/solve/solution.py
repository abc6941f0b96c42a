"""The first-order solution of a model."""

from dataclasses import dataclass

import numpy as np

from irandsge.notices import Notice


@dataclass(frozen=True, eq=False)
class Solution:
    """y_t - steady_state = transition (y_{t-1} - steady_state) + impact e_t, with e_t ~ (0, shock_covariance).

    `variables` lists the `n_declared` variables of the file, then the auxiliary ones. `transition` is
    [n, n] and is zero outside the columns `states`; `impact` is [n, k]. `parameters` are as
    steady_state_model leaves them.
    """

    variables: tuple[str, ...]
    shocks: tuple[str, ...]
    n_declared: int
    parameters: dict[str, float]
    steady_state: np.ndarray
    transition: np.ndarray
    impact: np.ndarray
    shock_covariance: np.ndarray
    states: np.ndarray
    notices: tuple[Notice, ...] = ()
