"""The model's side of a backtest: a quick posterior on one vintage, and forecasts from its draws."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from irandsge.estimate.evaluation.settings import BacktestSettings
from irandsge.estimate.evaluation.vintage import Target
from irandsge.estimate.filter.kalman import filter_steps
from irandsge.estimate.filter.state_space import StateSpace
from irandsge.estimate.problem import Problem
from irandsge.estimate.sample.coordinates import Coordinates
from irandsge.estimate.sample.weights import LEAST_EFFICIENCY, resample, reweigh
from irandsge.estimate.search.mode import tune
from irandsge.estimate.search.peaks import find_peaks
from irandsge.estimate.summarise.diagnostics import measure_convergence

_WARMUP = 300
# Besides the last estimate's peak.
_LATER_STARTS = 3
_WEIGHED = 1000


class QuickPosterior(NamedTuple):
    """`rows` are some of the chain's, as sampled. An update weighs them, and passes them on unchanged."""

    peak: np.ndarray
    sample: np.ndarray
    least_ess: float
    rows: np.ndarray
    updated: bool = False


def reestimate(
    problem: Problem,
    last_peak: np.ndarray | None,
    last_rows: np.ndarray | None,
    settings: BacktestSettings,
    rng: np.random.Generator,
) -> QuickPosterior:
    """One short chain of the usual sampler, or an update. The last peak and rows were known then."""
    space = Coordinates(problem)
    if settings.update and last_peak is not None and last_rows is not None:
        weighed = reweigh(space, last_rows)
        if weighed.efficiency >= LEAST_EFFICIENCY:
            points = last_rows[resample(weighed.log_weights, len(last_rows), rng), :-2]
            return QuickPosterior(last_peak, *_summarised(space, points, settings), last_rows, updated=True)
    if last_peak is None:
        peaks = find_peaks(space, settings.starts, rng)
    else:
        peaks = find_peaks(space, _LATER_STARTS, rng, [space.locate(last_peak)])
    proposal = tune(space, peaks, "auto", settings.tuning, rng).proposal
    rows = proposal.advance(space, peaks[0].point, peaks[0].height, _WARMUP + settings.draws, rng)[_WARMUP:]
    thinned = rows[:: -(-len(rows) // _WEIGHED)]
    return QuickPosterior(
        space.parameters(peaks[0].point), *_summarised(space, rows[:, :-2], settings), thinned
    )


def _summarised(
    space: Coordinates, points: np.ndarray, settings: BacktestSettings
) -> tuple[np.ndarray, float]:
    draws = space.parameters(points)
    kept = np.linspace(0, len(draws) - 1, settings.posterior_sample).astype(int)
    return draws[kept], float(np.nan_to_num(measure_convergence(draws[None]).ess_bulk).min())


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
