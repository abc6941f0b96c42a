"""The one point that stands for a posterior, where a table needs one."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from irandsge.base.notices import Notice, notice
from irandsge.estimate.coordinates import Array
from irandsge.estimate.problem import Problem
from irandsge.estimate.summary.bands import MOMENTS, Outcomes
from irandsge.estimate.summary.diagnostics import Draws
from irandsge.solve.moments import unconditional_moments

Kind = Literal["mean", "median", "mode", "draw"]
# A point must be as likely as all but this share of the draws.
UNLIKELY = 0.05
# A result may pass the end of its band by this share of its own size, which no table would show.
SLACK = 0.01


@dataclass(frozen=True)
class Centre:
    kind: Kind
    theta: Array
    notices: list[Notice]


def centre_of(
    problem: Problem, draws: Draws, mode: Array, sample: Array, outcomes: Outcomes, histories: Array
) -> Centre:
    """The mean, the median, the mode or else a draw of `sample`: the first that the posterior supports.

    A point is supported if it lies in the region of highest density, and its steady state, volatilities and
    smoothed history lie within the 80% bands of those of the draws. A mean fails that between two peaks, or
    inside the bend of a ridge. If no point passes, the likely one that comes closest is taken.
    `outcomes` and `histories` [draw, period, variable] are those of `sample`.
    """
    results = (outcomes.steady_state, outcomes.moments[..., MOMENTS.index("std")], histories)
    bands, least = _Bands(*results), np.quantile(draws.log_posterior, UNLIKELY)
    points: dict[Kind, Array] = {
        "mean": draws.mean,
        "median": np.median(draws.theta, axis=(0, 1)),
        "mode": mode,
    }
    misses: list[tuple[float, Kind, Array]] = []
    for kind, theta in points.items():
        if problem.log_posterior(theta) >= least:
            misses.append((bands.miss(*_results_at(problem, theta)), kind, theta))
            if not misses[-1][0]:
                break
    else:
        ranked = sorted(
            (bands.miss(*own), bands.distance(*own), n) for n, own in enumerate(zip(*results, strict=True))
        )
        miss, _, number = next((x for x in ranked if problem.log_posterior(sample[x[2]]) >= least), ranked[0])
        misses.append((miss, "draw", sample[number]))
    _, kind, theta = min(misses, key=lambda each: each[0])
    return Centre(kind, theta, [] if kind == "mean" else [_why_not_the_mean(problem, draws.mean)])


class _Bands:
    """The draws' 80% bands of the steady state, the volatilities and the history, in that order."""

    def __init__(self, *results: Array) -> None:
        self._bands = [np.quantile(each, (0.1, 0.5, 0.9), axis=0) for each in results]
        steady, _, history = (np.abs(band).max(axis=0) for band in self._bands)
        swing = history.max(axis=0)
        # The second term keeps rounding error in a constant from counting, in any units.
        self._slack = [SLACK * x + 1e-9 * (steady + swing) for x in (steady, swing, swing)]

    def miss(self, *results: Array) -> float:
        """How far the results lie outside, in widths of their bands; a history by its usual period."""
        gaps = []
        for (low, _, high), slack, own in zip(self._bands, self._slack, results, strict=True):
            gaps.append(_ratio(np.maximum(np.maximum(low - own, own - high) - slack, 0), high - low + slack))
        return float(gaps[0].sum() + gaps[1].sum() + np.quantile(gaps[2], 0.9, axis=0).sum())

    def distance(self, *results: Array) -> float:
        """The mean squared distance from the bands' middles, in their widths."""
        parts = zip(self._bands, self._slack, results, strict=True)
        return float(
            sum((_ratio(own - mid, high - low + slack) ** 2).mean() for (low, mid, high), slack, own in parts)
        )


def _ratio(gap: Array, width: Array) -> Array:
    """Zero for what is constant, or undefined as a unit root's volatility is."""
    with np.errstate(all="ignore"):
        return np.nan_to_num(gap / width, nan=0.0, posinf=0.0, neginf=0.0)


def _results_at(problem: Problem, theta: Array) -> tuple[Array, Array, Array]:
    smoothed, declared = problem.likelihood.smooth(theta), slice(len(problem.model.variables))
    solution = smoothed.solution
    volatilities = unconditional_moments(solution).std[declared]
    return solution.steady_state[declared], volatilities, smoothed.variables[:, declared]


def _why_not_the_mean(problem: Problem, mean: Array) -> Notice:
    instead = "so results at one point use another, which the posterior supports."
    if problem.log_posterior(mean) == -np.inf:
        return notice("mean_unsolvable", f"The model has no stable solution at the posterior mean, {instead}")
    return notice("mean_unsupported", f"At the posterior mean the model is unlike its draws, {instead}")
