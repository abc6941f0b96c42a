"""Responses, moments and forecasts over a sample of posterior draws, with equal-tailed bands."""

import warnings
from dataclasses import dataclass

import numpy as np

from irandsge.estimate.forecast import origin_after
from irandsge.estimate.problem import Problem
from irandsge.estimate.sample.coordinates import Array
from irandsge.estimate.smoother import smooth_with_errors
from irandsge.estimate.summarise.histories import ERRORS_A_DRAW, Histories
from irandsge.solve.moments import unconditional_moments
from irandsge.solve.outlook.forecast import Forecast, Origin, forecast
from irandsge.solve.outlook.forecast import mixture_fan as fan  # FORWARD  # noqa: F401
from irandsge.solve.outlook.forecast import mixture_quantile as mixture_quantile  # FORWARD  # noqa: F401
from irandsge.solve.responses import impulse_responses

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
        smoothed, errors = smooth_with_errors(problem, sample[draw], ERRORS_A_DRAW, rng)
        histories.add(draw, smoothed, errors)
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
