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
from irandsge.estimate.sample.tuning import tune_proposal
from irandsge.estimate.search.peaks import find_peaks
from irandsge.estimate.summarise.diagnostics import measure_convergence

_WARMUP = 300
# The last estimate's peak, and one draw from the prior.
_LATER_STARTS = 2


class QuickPosterior(NamedTuple):
    peak: np.ndarray
    sample: np.ndarray
    least_ess: float


def reestimate(
    problem: Problem, last_peak: np.ndarray | None, settings: BacktestSettings, rng: np.random.Generator
) -> QuickPosterior:
    """One short chain of the usual sampler. The search starts from `last_peak`, which was known then."""
    if last_peak is not None:
        problem.initial = last_peak
    space = Coordinates(problem)
    peaks = find_peaks(space, settings.starts if last_peak is None else _LATER_STARTS, rng)
    proposal = tune_proposal(space, peaks, settings.tuning, rng).proposal
    rows = proposal.advance(space, peaks[0].point, peaks[0].height, _WARMUP + settings.draws, rng)
    draws = space.parameters(rows[_WARMUP:, :-2])
    kept = np.linspace(0, len(draws) - 1, settings.posterior_sample).astype(int)
    least_ess = float(np.nan_to_num(measure_convergence(draws[None]).ess_bulk).min())
    return QuickPosterior(space.parameters(peaks[0].point), draws[kept], least_ess)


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
