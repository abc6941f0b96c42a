"""The model's side of a backtest: a quick posterior on one vintage, and forecasts from its draws."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri, softmax

from irandsge.analyses.backtest.settings import BacktestSettings
from irandsge.analyses.backtest.vintages import Target
from irandsge.estimate.filter.kalman import filter_steps
from irandsge.estimate.filter.state_space import StateSpace
from irandsge.estimate.problem import Problem
from irandsge.estimate.sample.coordinates import Coordinates
from irandsge.estimate.sample.weights import LEAST_EFFICIENCY, resample, reweigh
from irandsge.estimate.search.mode import UNSEEN_SHARE, tune
from irandsge.estimate.search.peaks import Peak, find_peaks
from irandsge.estimate.summarise.diagnostics import measure_convergence

_WARMUP, _WEIGHED = 300, 1000
# A chain grows by `draws` at a time until every parameter has this many effective draws, or to this length.
WANTED_ESS, _MOST_LENGTHS = 100, 10


class QuickPosterior(NamedTuple):
    """`peaks` are the heaviest first, and `draws` is the number of those that `least_ess` is of.

    `rows` are some of the chain's, as sampled. An update weighs them, and passes them on unchanged.
    """

    peaks: np.ndarray
    sample: np.ndarray
    draws: int
    least_ess: float
    rows: np.ndarray
    updated: bool = False


def reestimate(
    problem: Problem,
    last_peaks: Sequence[np.ndarray],
    last_rows: np.ndarray | None,
    settings: BacktestSettings,
    rng: np.random.Generator,
) -> QuickPosterior:
    """One chain of the usual sampler, or an update of `last_rows`. Those and `last_peaks` were known then."""
    space = Coordinates(problem)
    peaks = find_peaks(space, settings.starts, rng, list(map(space.locate, last_peaks)))
    summits = space.parameters(np.array([each.point for each in peaks]))

    def summarised(points: np.ndarray, rows: np.ndarray, updated: bool = False) -> QuickPosterior:
        draws = space.parameters(points)
        kept = np.linspace(0, len(draws) - 1, settings.posterior_sample).astype(int)
        least_ess = float(np.nan_to_num(measure_convergence(draws[None]).ess_bulk).min())
        return QuickPosterior(summits, draws[kept], len(draws), least_ess, rows, updated)

    if last_rows is not None and _unvisited_share(peaks, last_rows[:, :-2]) < UNSEEN_SHARE:
        weighed = reweigh(space, last_rows)
        if weighed.efficiency >= LEAST_EFFICIENCY:
            points = last_rows[resample(weighed.log_weights, len(last_rows), rng), :-2]
            if (found := summarised(points, last_rows, updated=True)).least_ess >= WANTED_ESS:
                return found
    proposal = tune(space, peaks, "auto", settings.tuning, rng).proposal
    rows = proposal.advance(space, peaks[0].point, peaks[0].height, _WARMUP + settings.draws, rng)[_WARMUP:]
    while True:
        found = summarised(rows[:, :-2], rows[:: -(-len(rows) // _WEIGHED)])
        if found.least_ess >= WANTED_ESS or len(rows) >= _MOST_LENGTHS * settings.draws:
            return found
        rows = np.vstack([rows, proposal.advance(space, rows[-1, :-2], rows[-1, -2], settings.draws, rng)])


def _unvisited_share(peaks: Sequence[Peak], points: np.ndarray) -> float:
    """Laplace's share of the posterior on peaks that none of `points` is near. No weights can reveal it."""
    gaps = [points - each.point for each in peaks]
    nearest = [
        ((x @ each.curvature.precision) * x).sum(axis=1).min() for x, each in zip(gaps, peaks, strict=True)
    ]
    return float(softmax([each.log_mass for each in peaks]) @ (nearest > chdtri(points.shape[1], 0.001)))


def forecast_targets(system: StateSpace, data: np.ndarray, targets: Sequence[Target]) -> np.ndarray:
    """[mean and standard deviation, target] of the mean of each target's cells, with measurement error."""
    weights = np.zeros((max(each.horizon for each in targets), len(targets), data.shape[1]))
    for number, target in enumerate(targets):
        for ahead, column in target.cells:
            weights[ahead - 1, number, column] = 1 / len(target.cells)
    *_, first = filter_steps(system, np.vstack([data, np.full(data.shape[1], np.nan)]))
    # Backwards in time: `loading` is the effect of each period's state on all the cells from then on.
    loading, variance = np.zeros((len(targets), len(system.kept))), np.zeros(len(targets))
    for ahead, weight in reversed(list(enumerate(weights))):
        loading = loading @ system.transition
        loading[:, system.observed] += weight
        variance += ((loading @ (system.noise if ahead else first.covariance)) * loading).sum(axis=1)
        variance += ((weight @ system.error_covariance) * weight).sum(axis=1)
    mean = loading @ first.mean + weights.sum(axis=0) @ system.mean
    return np.array([mean, np.sqrt(np.maximum(variance, 0))])
