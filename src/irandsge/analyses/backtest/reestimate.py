"""The model's side of a backtest: a quick posterior on one vintage, and forecasts from its draws."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri, softmax

from irandsge.analyses.backtest.settings import BacktestSettings
from irandsge.analyses.backtest.vintages import Vintage
from irandsge.estimate.coordinates import Coordinates
from irandsge.estimate.mode import UNSEEN_SHARE, tune
from irandsge.estimate.problem import Problem
from irandsge.estimate.sample.weights import LEAST_EFFICIENCY, resample, reweigh
from irandsge.estimate.search.peaks import Peak, find_peaks
from irandsge.estimate.statespace.system import StateSpace
from irandsge.estimate.summary.diagnostics import measure_convergence
from irandsge.solve.outlook.forecast import Forecast, Key, Origin, Reading, forecast
from irandsge.solve.solution import Solution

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
    """Run one chain of the usual sampler, or reweight `last_rows`, which come from the origin before."""
    space = Coordinates(problem)
    peaks = find_peaks(space, settings.starts, rng, list(map(space.locate, last_peaks)))
    summits = space.parameters(np.array([peak.point for peak in peaks]))

    def summarised(points: np.ndarray, rows: np.ndarray, updated: bool = False) -> QuickPosterior:
        draws = space.parameters(points)
        kept = np.linspace(0, len(draws) - 1, settings.posterior_sample).astype(int)
        least_ess = float(np.nan_to_num(measure_convergence(draws[None]).ess_bulk).min())
        return QuickPosterior(summits, draws[kept], len(draws), least_ess, rows, updated)

    if last_rows is not None and _unvisited_share(peaks, last_rows[:, :-2]) < UNSEEN_SHARE:
        weighed = reweigh(space, last_rows)
        if weighed.efficiency >= LEAST_EFFICIENCY:
            points = last_rows[resample(weighed.log_weights, len(last_rows), rng), :-2]
            if (posterior := summarised(points, last_rows, updated=True)).least_ess >= WANTED_ESS:
                return posterior
    proposal = tune(space, peaks, "auto", settings.tuning, rng).proposal
    rows = proposal.advance(space, peaks[0].point, peaks[0].logp, _WARMUP + settings.draws, rng)[_WARMUP:]
    while True:
        posterior = summarised(rows[:, :-2], rows[:: -(-len(rows) // _WEIGHED)])
        if posterior.least_ess >= WANTED_ESS or len(rows) >= _MOST_LENGTHS * settings.draws:
            return posterior
        rows = np.vstack([rows, proposal.advance(space, rows[-1, :-2], rows[-1, -2], settings.draws, rng)])


def _unvisited_share(peaks: Sequence[Peak], points: np.ndarray) -> float:
    """Return Laplace's share of the posterior on peaks that no point is near, which no weights reveal."""
    gaps = [(points - peak.point, peak.curvature.precision) for peak in peaks]
    nearest = [((gap @ precision) * gap).sum(axis=1).min() for gap, precision in gaps]
    return float(softmax([peak.log_mass for peak in peaks]) @ (nearest > chdtri(points.shape[1], 0.001)))


class _Solved(Problem):
    """`problem` on a later vintage's data. `solved` has the solution and system of draws, by their bytes."""

    def __init__(self, problem: Problem, data: np.ndarray, solved: dict[bytes, tuple[Solution, StateSpace]]):
        super().__init__(problem.model, data, None, problem.program, problem.make_likelihood)
        self._solved = solved

    def solution(self, theta: np.ndarray) -> Solution:
        known = self._solved.get(theta.tobytes())
        return known[0] if known else super().solution(theta)

    def state_space(self, theta: np.ndarray, solution: Solution | None = None) -> StateSpace:
        known = self._solved.get(theta.tobytes())
        return known[1] if known else super().state_space(theta, solution)


def model_forecasts(problem: Problem, sample: np.ndarray, vintages: Iterable[Vintage]) -> Iterator[Forecast]:
    """Yield each vintage's forecast over the draws in `sample`, which are solved once for all.

    Each target is a reading, with its measurement errors, and is complete in the forecast's last period.
    """
    solved = {
        theta.tobytes(): (solution := problem.solution(theta), problem.state_space(theta, solution))
        for theta in sample
    }
    for vintage in vintages:
        known, periods = _Solved(problem, vintage.data, solved), max(x.horizon for x in vintage.targets)
        weights = np.zeros((len(vintage.targets), periods, len(problem.observables)))
        for own, target in zip(weights, vintage.targets, strict=True):
            for ahead, column in target.cells:
                own[ahead - 1, column] += 1 / len(target.cells)
        yield forecast((_origin(known, theta, weights) for theta in sample), periods)


def _origin(problem: Problem, theta: np.ndarray, weights: np.ndarray) -> Origin:
    """Return a draw at the end of the data, to be read by `weights` [target, period, observable]."""
    last, system = problem.likelihood.last_state(theta), problem.state_space(theta)
    names = [f"(target {number})" for number in range(len(weights))]
    centres = (weights @ system.mean).cumsum(axis=1)
    errors = np.sqrt(((weights @ system.error_covariance) * weights).sum(axis=2).cumsum(axis=1))
    readings: dict[Key, Reading] = {
        (name, "average"): Reading(name, centre, centre_sd=error)
        for name, centre, error in zip(names, centres, errors, strict=True)
    }
    on_variables = weights @ np.eye(len(last.solution.variables))[system.kept[system.observed]]
    return Origin(*last, readings, sums=dict(zip(names, on_variables, strict=True)))
