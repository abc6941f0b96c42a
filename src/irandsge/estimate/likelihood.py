"""What searches, samplers, histories, predictive checks and forecasts need of a model's likelihood.

A new filter is a new subclass of `Likelihood`, given to `Problem`. `theta` is always the vector of estimated
parameters.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from irandsge.solve.outlook.regimes import Regimes
from irandsge.solve.solution import Solution

# Totals over the sample. Each gives, by the name of a state, its weight in each period.
Sums = Sequence[Mapping[str, np.ndarray]]


@dataclass(frozen=True, eq=False)
class History:
    """A path over the sample: `variables` [periods, n] and `shocks` [periods, k].

    The variables are deviations from the steady state, in the order of `solution.variables`. Under changing
    volatility the shocks include their means, and `regimes` has the chances of the last period.
    """

    solution: Solution
    variables: np.ndarray
    shocks: np.ndarray
    regimes: Regimes | None = field(default=None, kw_only=True)


class LastState(NamedTuple):
    """Where a forecast starts: the moments of `solution.states` in the last period, and then of any sums."""

    solution: Solution
    mean: np.ndarray
    covariance: np.ndarray
    regimes: Regimes | None = None


@dataclass(frozen=True, eq=False)
class Smoothed(History):
    """The expected history, given all the data. `measurement_errors` is [periods, observables].

    `last_covariance` is [states, states]: the uncertainty that remains about `solution.states` in the last
    period. If `sums` were asked for, it goes on with a row and a column for each. `chances` are those of
    any regimes, [periods, regimes].
    """

    measurement_errors: np.ndarray
    last_covariance: np.ndarray
    sums: np.ndarray
    chances: np.ndarray | None = None

    @property
    def last_state(self) -> LastState:
        mean = np.append(self.variables[-1, self.solution.states], self.sums)
        return LastState(self.solution, mean, self.last_covariance, self.regimes)


class Likelihood(ABC):
    """The distribution of the data and the states, given the parameters."""

    @abstractmethod
    def log_density(self, theta: np.ndarray) -> float:
        """log p(data | theta), or minus infinity where it is undefined. It depends on `theta` alone."""

    def with_gradient(self, theta: np.ndarray, generic: bool = False) -> tuple[float, np.ndarray]:
        """`log_density` and its gradient. Where that is NaN, searches and samplers do without it.

        `generic` promises that no coefficient of the model vanishes by chance, which may save time.
        """
        return self.log_density(theta), np.full(len(theta), np.nan)

    @abstractmethod
    def smooth(self, theta: np.ndarray, sums: Sums = ()) -> Smoothed:
        """The expected history, given the data."""

    @abstractmethod
    def draw_states(
        self, theta: np.ndarray, count: int, rng: np.random.Generator
    ) -> tuple[Smoothed, list[History]]:
        """The expected history, and `count` draws of the true one, which need not be independent."""

    def last_state(self, theta: np.ndarray, sums: Sums = ()) -> LastState:
        """What the data tell of the last period."""
        return self.smooth(theta, sums).last_state

    @abstractmethod
    def simulate_forward(
        self, theta: np.ndarray, periods: int, rng: np.random.Generator, after: History | None = None
    ) -> np.ndarray:
        """Simulated data [periods, observables], without gaps, in the form that `Problem` takes.

        They start where the sample does, or else follow on from the history `after`.
        """

    def log_restriction(self, theta: np.ndarray) -> float:
        """The part of `log_density` that belongs to the prior: minus infinity where there is no solution."""
        return 0.0

    def rules_out(self, theta: np.ndarray) -> bool:
        """Whether a quick test shows that the model has no solution. False promises nothing."""
        return False

    def failure(self, theta: np.ndarray) -> str:
        """Why `log_density` is minus infinity at `theta`."""
        return "the data have no density"


def historical_decomposition(history: History) -> np.ndarray:
    """What each shock contributed: [periods, variables, shocks + 1], with the initial state's part last."""
    solution = history.solution
    transition = solution.transition[:, solution.states]
    parts = solution.impact * history.shocks[:, None, :]
    for t in range(1, len(parts)):
        parts[t] += transition @ parts[t - 1, solution.states]
    return np.dstack([parts, history.variables - parts.sum(axis=2)])
