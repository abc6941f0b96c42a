"""Responses, moments and forecasts over a sample of posterior draws, with equal-tailed bands."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from irandsge.estimate.forecast import project_from_sample
from irandsge.estimate.problem import Problem
from irandsge.estimate.sample.coordinates import Array
from irandsge.estimate.smoother import smooth_with_errors
from irandsge.estimate.summarise.histories import ERRORS_A_DRAW, Histories
from irandsge.solve.moments import unconditional_moments
from irandsge.solve.outlook.projection import forecast_past_kinks
from irandsge.solve.responses import impulse_responses

COVERAGE = 0.9
FAN = (0.05, 0.25, 0.5, 0.75, 0.95)
MOMENTS = ("mean", "std", "autocorrelation")
_NEWTON_STEPS, _HALVINGS = 10, 32


@dataclass(frozen=True)
class Outcomes:
    """What each draw implies for the declared variables; the first axis of every array is the draw."""

    steady_state: Array  # variable
    responses: Array  # shock, variable, period
    moments: Array  # variable, statistic
    shares: Array  # variable, shock
    forecast_mean: Array  # variable, horizon
    forecast_sd: Array  # variable, horizon
    forecast_base: Array  # variable, horizon: what the forecast is a deviation from


def evaluate_draws(
    problem: Problem, sample: Array, periods: int, horizon: int, rng: np.random.Generator
) -> tuple[Outcomes, Histories]:
    """What each draw of `sample` implies, and what it makes of the past."""
    declared, histories = slice(len(problem.model.variables)), Histories(problem, len(sample))
    stacks: list[Array] = []
    forecasts = []
    for number, theta in enumerate(sample):
        smoothed, errors = smooth_with_errors(problem, theta, ERRORS_A_DRAW, rng)
        histories.add(number, smoothed, errors)
        solution = smoothed.solution
        moments = unconditional_moments(solution)
        forecasts.append(ahead := project_from_sample(smoothed, horizon))
        parts = (
            solution.steady_state[declared],
            impulse_responses(solution, periods)[:, declared],
            np.column_stack([getattr(moments, name)[declared] for name in MOMENTS]),
            moments.shares[declared],
            *(part[:, declared].T for part in (ahead.mean, ahead.sd)),
            problem.levels(solution, horizon)[len(problem.data) :].T,
        )
        stacks = stacks or [np.empty((len(sample), *part.shape)) for part in parts]
        for stack, part in zip(stacks, parts, strict=True):
            stack[number] = part
    outcomes, command = Outcomes(*stacks), problem.model.command
    # Only Dynare's own option asks for a forecast that passes through a kink.
    if (
        horizon
        and not (command and command.options.get("forecast"))
        and forecast_past_kinks(solution, forecasts)
    ):
        outcomes.forecast_mean[:] = np.nan
    return outcomes, histories


def response_bands(outcomes: Outcomes, coverage: float = COVERAGE) -> Array:
    """[8, shock, variable, period]: the `band` of the responses, then in percent of the steady state."""
    levels = np.abs(outcomes.steady_state)[:, None, :, None]
    base = np.where((levels > 0).all(axis=0), levels, np.nan)
    # Shock by shock, since sorting copies its input and the responses are by far the largest array.
    by_shock = [
        np.concatenate([band(part, coverage), band(100 * part / base[:, 0], coverage)])
        for part in np.moveaxis(outcomes.responses, 1, 0)
    ]
    return np.stack(by_shock, axis=1)


def fan(means: Array, sds: Array, shares: Sequence[float] = FAN) -> Array:
    """The mean, then each quantile, of the normal forecasts of the draws along the first axis."""
    return np.array([means.mean(axis=0), *(mixture_quantile(means, sds, share) for share in shares)])


def mixture_quantile(means: Array, sds: Array, share: float) -> Array:
    """A quantile of the equal mixture of normals along the first axis, by Newton's method within a bracket.

    A draw's forecast is normal, so this holds shock, state and parameter uncertainty without simulating.
    """
    shape = means.shape[1:]
    means, sds = (np.broadcast_to(each, means.shape).reshape(len(means), -1) for each in (means, sds))
    own = means + ndtri(share) * sds
    low, high, found = own.min(axis=0), own.max(axis=0), own.mean(axis=0)
    sds, narrow = np.maximum(sds, 1e-150), 1e-9 * (high - low)
    left = np.flatnonzero(high > low)
    with np.errstate(all="ignore"):
        for turn in range(_NEWTON_STEPS + _HALVINGS):
            if not len(left):
                break
            point, scores = found[left], (found[left] - means[:, left]) / sds[:, left]
            gap = ndtr(scores).mean(axis=0) - share
            low[left], high[left] = np.where(gap < 0, point, low[left]), np.where(gap < 0, high[left], point)
            step = point - gap / (np.exp(-(scores**2) / 2) / sds[:, left]).mean(axis=0) * np.sqrt(2 * np.pi)
            inside = (step > low[left]) & (step < high[left]) & (turn < _NEWTON_STEPS)
            going = (np.abs(gap) > 1e-11) & (high[left] - low[left] > narrow[left])
            found[left] = np.where(going, np.where(inside, step, (low[left] + high[left]) / 2), point)
            left = left[going]
    return found.reshape(shape)


def band(values: Array, coverage: float = COVERAGE) -> Array:
    """Mean, low, median and high over draws; NaN where the quantity is undefined in any draw."""
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        low, high = tails(coverage)
        return np.concatenate([values.mean(axis=0)[None], np.quantile(values, (low, 0.5, high), axis=0)])


def tails(coverage: float) -> tuple[float, float]:
    """The quantiles that bound an equal-tailed band."""
    return round((1 - coverage) / 2, 12), round((1 + coverage) / 2, 12)
