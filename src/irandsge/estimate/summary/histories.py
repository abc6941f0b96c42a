"""The past over a sample of posterior draws: smoothed variables, shocks and each shock's part.

A mean is that of the draws' smoothed paths. A band is of the true path, so it allows both for the parameters
and for what the data leave unknown at given parameters.
"""

import math
from collections.abc import Sequence

import numpy as np

from irandsge.estimate.coordinates import Array
from irandsge.estimate.likelihood import History, Smoothed, historical_decomposition
from irandsge.estimate.problem import Problem

# Draws of the true history at each draw of the parameters.
STATE_DRAWS = 4
ERRORS_A_DRAW = 2  # TEMPORARY
# Past this many numbers, a band rests on an even thinning of the draws, though never on fewer than the least.
MOST_HELD, LEAST_DRAWS = 20_000_000, 100


class Paths:
    """One quantity over the draws: its mean, and samples of its true value."""

    def __init__(self, shape: tuple[int, ...], draws: int, samples_a_draw: int) -> None:
        stride = math.ceil(draws * samples_a_draw * math.prod(shape) / MOST_HELD)
        self._stride, self._draws = max(min(stride, draws // LEAST_DRAWS), 1), draws
        self._total = np.zeros(shape)
        self._samples = np.empty((math.ceil(draws / self._stride), samples_a_draw, *shape))

    def keeps(self, draw: int) -> bool:
        return draw % self._stride == 0

    def add(self, draw: int, expected: Array, samples: Sequence[Array]) -> None:
        self._total += expected
        if self.keeps(draw):
            self._samples[draw // self._stride] = samples

    def summary(self, shares: tuple[float, float]) -> Array:
        """[3, ...]: the mean, then the quantiles at `shares`."""
        samples = self._samples.reshape(-1, *self._total.shape)
        # Period by period, since sorting copies its input.
        ends = np.stack([np.quantile(each, shares, axis=0) for each in np.moveaxis(samples, 1, 0)], axis=1)
        return np.concatenate([self._total[None] / self._draws, ends])


class Histories:
    """`variables`, as deviations, and `levels` are [period, variable]; `shocks` is [period, shock].

    `parts` is [period, variable, shock], with the initial state's part last. `smoothed` is [draw, period,
    variable]: each draw's expected deviations.
    """

    def __init__(self, problem: Problem, draws: int) -> None:
        periods, variables, shocks = map(len, (problem.data, problem.model.variables, problem.model.shocks))
        self._problem, self._declared = problem, slice(variables)
        self.variables = Paths((periods, variables), draws, STATE_DRAWS)
        self.levels = Paths((periods, variables), draws, STATE_DRAWS)
        self.shocks = Paths((periods, shocks), draws, STATE_DRAWS)
        self.parts = Paths((periods, variables, shocks + 1), draws, 1)
        self.smoothed = np.empty((draws, periods, variables))

    def add(self, draw: int, smoothed: Smoothed, drawn: Sequence[History]) -> None:
        """Take in the expected history at one draw of the parameters, and `STATE_DRAWS` true ones."""
        declared, base = self._declared, self._problem.levels(smoothed.solution)
        self.smoothed[draw] = expected = smoothed.variables[:, declared]
        samples = [history.variables[:, declared] for history in drawn]
        self.variables.add(draw, expected, samples)
        self.levels.add(draw, expected + base, [sample + base for sample in samples])
        self.shocks.add(draw, smoothed.shocks, [history.shocks for history in drawn])
        decomposed = [smoothed, drawn[0]] if self.parts.keeps(draw) else [smoothed]
        expected, *samples = (historical_decomposition(history)[:, declared] for history in decomposed)
        self.parts.add(draw, expected, samples)
