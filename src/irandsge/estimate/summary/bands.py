"""Responses, moments, forecasts and histories over a sample of posterior draws, with equal-tailed bands.

A history's mean is that of the draws' smoothed paths. Its band is of the true path, so it allows both for the
parameters and for what the data leave unknown at given parameters.
"""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from irandsge.estimate.coordinates import Array
from irandsge.estimate.forecast import origin_after
from irandsge.estimate.likelihood import History, Smoothed, historical_decomposition
from irandsge.estimate.problem import Problem
from irandsge.solve.moments import unconditional_moments
from irandsge.solve.outlook.forecast import Forecast, Origin, forecast
from irandsge.solve.responses import impulse_responses

# Draws of the true history at each draw of the parameters.
STATE_DRAWS = 4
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
    """The past over the draws: smoothed variables, shocks and each shock's part.

    `variables`, as deviations, and `levels` are [period, variable]; `shocks` is [period, shock].

    `parts` is [period, variable, shock], with the initial state's part last. `smoothed` is [draw, period,
    variable]: each draw's expected deviations. `chances` is [period, regime], or zero without regimes.
    """

    def __init__(self, problem: Problem, draws: int) -> None:
        periods, model = len(problem.data), problem.model
        variables, shocks = len(model.variables), len(model.shocks)
        self._problem, self._declared = problem, slice(variables)
        self.variables = Paths((periods, variables), draws, STATE_DRAWS)
        self.levels = Paths((periods, variables), draws, STATE_DRAWS)
        self.shocks = Paths((periods, shocks), draws, STATE_DRAWS)
        self.parts = Paths((periods, variables, shocks + 1), draws, 1)
        self.smoothed, self.chances = np.empty((draws, periods, variables)), np.zeros(1)

    def add(self, draw: int, smoothed: Smoothed, drawn: Sequence[History]) -> None:
        """Take in the expected history at one draw of the parameters, and `STATE_DRAWS` true ones."""
        declared, base = self._declared, self._problem.levels(smoothed.solution)
        self.smoothed[draw] = expected = smoothed.variables[:, declared]
        if smoothed.chances is not None:
            self.chances = self.chances + smoothed.chances / len(self.smoothed)
        samples = [history.variables[:, declared] for history in drawn]
        self.variables.add(draw, expected, samples)
        self.levels.add(draw, expected + base, [sample + base for sample in samples])
        self.shocks.add(draw, smoothed.shocks, [history.shocks for history in drawn])
        decomposed = [smoothed, drawn[0]] if self.parts.keeps(draw) else [smoothed]
        expected, *samples = (historical_decomposition(history)[:, declared] for history in decomposed)
        self.parts.add(draw, expected, samples)


COVERAGE = 0.9
MOMENTS = ("mean", "std", "autocorrelation")


@dataclass(frozen=True)
class Outcomes:
    """What each draw implies for the declared variables; the first axis of each array is the draw."""

    steady_state: Array  # variable
    responses: Array  # shock, variable, period
    moments: Array  # variable, statistic
    shares: Array  # variable, shock
    forecast: Forecast


def evaluate_draws(
    problem: Problem, sample: Array, periods: int, horizon: int, rng: np.random.Generator
) -> tuple[Outcomes, Histories]:
    """Return what each draw of `sample` implies, and what it makes of the past."""
    declared, histories = slice(len(problem.model.variables)), Histories(problem, len(sample))
    stacks: list[Array] = []

    def evaluate(draw: int) -> Origin:
        """Record this draw's results and return its origin, so that it is solved and smoothed once."""
        smoothed, drawn = problem.likelihood.draw_states(sample[draw], STATE_DRAWS, rng)
        histories.add(draw, smoothed, drawn)
        solution = smoothed.solution
        moments = unconditional_moments(solution)
        parts = (
            solution.steady_state[declared],
            impulse_responses(solution, periods)[:, declared],
            np.column_stack([getattr(moments, name)[declared] for name in MOMENTS]),
            moments.shares[declared],
        )
        if not stacks:
            stacks.extend(np.empty((len(sample), *part.shape)) for part in parts)
        for stack, part in zip(stacks, parts, strict=True):
            stack[draw] = part
        return origin_after(problem, smoothed, horizon)

    ahead, command = forecast(map(evaluate, range(len(sample))), horizon), problem.model.command
    # Only Dynare's own option asks for a forecast that passes through a kink.
    if horizon and not (command and command.options.get("forecast")) and ahead.kink_refusal():
        ahead.deviations[:] = np.nan
    steady_state, responses, moments, shares = stacks
    return Outcomes(steady_state, responses, moments, shares, ahead), histories


def response_bands(steady_state: Array, responses: Array, coverage: float = COVERAGE) -> Array:
    """Return [8, shock, variable, period]: the `band` of responses, then in percent of the steady state."""
    levels = np.abs(steady_state)[:, None, :, None]
    base = np.where((levels > 0).all(axis=0), levels, np.nan)
    # Shock by shock, since sorting copies its input and the responses are by far the largest array.
    by_shock = [
        np.concatenate([band(part, coverage), band(100 * part / base[:, 0], coverage)])
        for part in np.moveaxis(responses, 1, 0)
    ]
    return np.stack(by_shock, axis=1)


def band(values: Array, coverage: float = COVERAGE) -> Array:
    """Return the mean, low, median and high over draws; NaN where the quantity is undefined in any draw."""
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        low, high = tails(coverage)
        return np.concatenate([values.mean(axis=0)[None], np.quantile(values, (low, 0.5, high), axis=0)])


def tails(coverage: float) -> tuple[float, float]:
    """Return the quantiles that bound an equal-tailed band."""
    return round((1 - coverage) / 2, 12), round((1 + coverage) / 2, 12)
